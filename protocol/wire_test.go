package protocol

import (
	"bytes"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

// fill draws every exported field, so that new fields are tested unasked.
func fill(t *rapid.T, v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				fill(t, v.Field(i))
			}
		}
	case kind == reflect.Pointer:
		if rapid.Bool().Draw(t, "present") {
			v.Set(reflect.New(v.Type().Elem()))
			fill(t, v.Elem())
		}
	case kind == reflect.Slice:
		for i := range rapid.IntRange(0, 4).Draw(t, "length") {
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
			fill(t, v.Index(i))
		}
	case kind == reflect.Bool:
		v.SetBool(rapid.Bool().Draw(t, "bool"))
	case kind == reflect.String:
		v.SetString(rapid.String().Draw(t, "text"))
	case v.CanInt():
		v.SetInt(rapid.Int64().Draw(t, "int"))
	case v.CanUint():
		v.SetUint(rapid.Uint64().Draw(t, "uint"))
	case v.CanFloat():
		v.SetFloat(float64(rapid.Float32().Draw(t, "float")))
	default:
		t.Fatalf("cannot draw a %v", v.Type())
	}
}

var packets = rapid.Custom(func(t *rapid.T) Packet {
	p := Packet{Seq: rapid.Uint64().Draw(t, "seq"), Ack: rapid.Uint64().Draw(t, "ack"), Resent: rapid.Bool().Draw(t, "resent")}
	for range rapid.IntRange(0, 6).Draw(t, "envelopes") {
		body := messages[rapid.IntRange(0, len(messages)-1).Draw(t, "tag")]()
		fill(t, reflect.ValueOf(body).Elem())
		if frame, ok := body.(*Frame); ok {
			for i := range frame.Records {
				frame.Records[i].Var &= math.MaxInt32
			}
		}
		if update, ok := body.(*Update); ok {
			update.Kind %= Stolen + 1
		}
		p.Envelopes = append(p.Envelopes, Envelope{Address(rapid.Int32().Draw(t, "from")), Address(rapid.Int32().Draw(t, "to")), body})
	}
	return p
})

func TestPacketsSurviveTheWire(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sent := packets.Draw(t, "packet")
		data, err := sent.AppendBinary(nil)
		if err != nil {
			t.Fatal(err)
		}
		var got Packet
		if err := got.UnmarshalBinary(data[:len(data)-1]); err == nil {
			t.Fatal("a packet without its last byte was read")
		}
		err = got.UnmarshalBinary(data)
		clear(data)
		if err != nil || !reflect.DeepEqual(got, sent) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestEveryMessageHasItsOwnTag(t *testing.T) {
	for i, empty := range messages {
		if m := empty(); m.tag() != tag(i) {
			t.Errorf("%T has tag %d, and is listed under %d", m, m.tag(), i)
		}
	}
}

// FuzzPacket wants any bytes to be refused, or read as a packet that can be
// measured and whose wire form is stable.
func FuzzPacket(f *testing.F) {
	for seed := range 30 {
		p := packets.Example(seed)
		data, _ := p.AppendBinary(nil)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var p, q Packet
		if p.UnmarshalBinary(data) != nil {
			return
		}
		for _, e := range p.Envelopes {
			if e.Size() > 128+8*len(data) {
				t.Errorf("%d bytes became a message of %d", len(data), e.Size())
			}
		}
		first, _ := p.AppendBinary(nil)
		err := q.UnmarshalBinary(first)
		if second, _ := q.AppendBinary(nil); err != nil || !bytes.Equal(first, second) {
			t.Errorf("%x became %x: %v", first, second, err)
		}
	})
}
