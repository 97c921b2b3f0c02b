package textfile

import "testing"

func TestPastedSettingsReadLikeTypedOnes(t *testing.T) {
	for pasted, want := range map[string]string{
		"baud\u00a0=\u202f50\u200b":       "baud = 50 ",
		"\u3000mode = “rtty” # “a”":       ` mode = "rtty" # “a”`,
		"kiss = [„8001“, ‘pty:a\u00a0b’]": "kiss = [\"8001\", 'pty:a\u00a0b']",
	} {
		if got := withoutTypography(pasted); got != want {
			t.Errorf("%q reads as %q, want %q", pasted, got, want)
		}
	}
}

func TestValidSettingsKeepTheirTypography(t *testing.T) {
	for _, valid := range []string{
		"log = \"Jo’s\u00a0“radio”\" # it's\u00a0‘here’",
		"a = \"\\\"\u00a0\"\nb = 'C:\\'\nc = '\u00a0'",
		"a = \"\"\"\n\u00a0\\\"\"\" “b”\n\"\"\"\"\nb = '''\n‘c’\u00a0''''\nc = \"\u00a0\"",
	} {
		if got := withoutTypography(valid); got != valid {
			t.Errorf("%q reads as %q", valid, got)
		}
	}
}
