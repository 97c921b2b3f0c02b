package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestAStalledReaderOfMessagesHoldsUpOnlyTheFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		log, began := Messages(writer), time.Now()
		for number := range 2 * maxHeldMessages {
			log.Warn(fmt.Sprint(number))
		}
		if took := time.Since(began); took != messagePatience {
			t.Errorf("saying them took %v", took)
		}
		lines := bufio.NewScanner(reader)
		for number := range maxHeldMessages {
			if lines.Scan(); lines.Text() != fmt.Sprint("markspace: ", number) {
				t.Fatalf("message %d is %q", number, lines.Text())
			}
		}
		synctest.Wait()
		go log.Warn("again")
		if lines.Scan(); lines.Text() != "markspace: again" {
			t.Errorf("after those that were held came %q", lines.Text())
		}
	})
}

func TestAMessageCannotActOnTheTerminal(t *testing.T) {
	var terminal strings.Builder
	Messages(&terminal).Warn("N\u00d8CALL says \x1b[2J\r\u009b\xff\u202e<0x07>; use one of:\n  device:a")
	if want := "markspace: N\u00d8CALL says <0x1b>[2J<0x0d><0xc2><0x9b><0xff><0xe2><0x80><0xae><0x07>; use one of:\n  device:a\n"; terminal.String() != want {
		t.Errorf("the terminal got %q", &terminal)
	}
}
