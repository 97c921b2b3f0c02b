package report

import (
	"bufio"
	"fmt"
	"io"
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
