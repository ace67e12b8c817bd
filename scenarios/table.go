package scenarios

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A table has Labels columns of words, and then those of numbers.
type table struct {
	Name   string
	Head   []string
	Rows   [][]string
	Labels int
}

// Folded is for the template.
func (t table) Folded() bool { return t.Name != "" && len(t.Rows) > 40 }

// latex returns a tabular, for the package booktabs.
func (t table) latex() []byte {
	var b bytes.Buffer
	line := func(cells []string) {
		for i, cell := range cells {
			if i > 0 {
				b.WriteString(" & ")
			} else if strings.HasPrefix(cell, "[") || strings.HasPrefix(cell, "*") { // the line before would take it
				b.WriteString("{}")
			}
			b.WriteString(latexText.Replace(strings.Join(strings.FieldsFunc(cell, unicode.IsControl), " ")))
		}
		b.WriteString(" \\\\\n")
	}
	fmt.Fprintf(&b, "\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", t.Labels), strings.Repeat("r", len(t.Head)-t.Labels))
	line(t.Head)
	b.WriteString("\\midrule\n")
	for _, row := range t.Rows {
		line(row)
	}
	b.WriteString("\\bottomrule\n\\end{tabular}\n")
	return b.Bytes()
}

var latexText = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`, "^", `\^{}`, "~", `\~{}`,
	"<", "$<$", ">", "$>$", "|", "$|$", "–", "--", "--", "-{}-",
	// pdflatex stops at most of these.
	"α", `$\alpha$`, "β", `$\beta$`, "γ", `$\gamma$`, "δ", `$\delta$`, "ε", `$\varepsilon$`, "ζ", `$\zeta$`, "η", `$\eta$`,
	"θ", `$\theta$`, "ι", `$\iota$`, "κ", `$\kappa$`, "λ", `$\lambda$`, "μ", `$\mu$`, "µ", `$\mu$`, "ν", `$\nu$`,
	"ξ", `$\xi$`, "π", `$\pi$`, "ρ", `$\rho$`, "σ", `$\sigma$`, "τ", `$\tau$`, "υ", `$\upsilon$`, "φ", `$\varphi$`,
	"χ", `$\chi$`, "ψ", `$\psi$`, "ω", `$\omega$`, "Γ", `$\Gamma$`, "Δ", `$\Delta$`, "Θ", `$\Theta$`, "Λ", `$\Lambda$`,
	"Ξ", `$\Xi$`, "Π", `$\Pi$`, "Σ", `$\Sigma$`, "Υ", `$\Upsilon$`, "Φ", `$\Phi$`, "Ψ", `$\Psi$`, "Ω", `$\Omega$`,
	"±", `$\pm$`, "≤", `$\leq$`, "≥", `$\geq$`, "≠", `$\neq$`, "≈", `$\approx$`, "∞", `$\infty$`, "−", "$-$",
)

// spreadsheet returns rows as CSV. Text beyond ASCII brings a byte-order mark, without which
// Excel takes it for the local code page.
func spreadsheet(rows [][]string) []byte {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = asText(cell)
		}
		_ = w.Write(cells) // a Buffer takes all
	}
	if w.Flush(); utf8.RuneCount(b.Bytes()) != b.Len() {
		return append([]byte("\ufeff"), b.Bytes()...)
	}
	return b.Bytes()
}

// asText puts an apostrophe before what a spreadsheet would run as a formula.
func asText(cell string) string {
	if cell == "" || !strings.ContainsRune("=+-@\t\r", rune(cell[0])) {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil && strings.Trim(cell, "+-.0123456789eE") == "" {
		return cell
	}
	return "'" + cell
}
