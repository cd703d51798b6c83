package kernel

import "testing"

func TestChoice(t *testing.T) {
	if v, err := choose("portable"); v.Name != "portable" || err != nil {
		t.Errorf("portable gives %s, %v", v.Name, err)
	}
	if v, err := choose("sse"); v.Name != Usable()[0].Name || err == nil {
		t.Errorf("an unknown name gives %s, %v", v.Name, err)
	}
}
