package engine

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if text := fmt.Sprint(recover()); !strings.Contains(text, "it fell over") || !strings.Contains(text, "_test.go") {
			t.Error(text)
		}
	}()
	new(escort).accompany(t.Context(), time.Now().Add(time.Hour), 0, func(context.Context) { panic("it fell over") })
}
