package hw_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"markspace/hw"
	"markspace/modem"
)

func ExampleOpenPTT() {
	ptt, err := hw.OpenPTT("vox") // or "rts:/dev/ttyUSB0"
	if err != nil {
		log.Fatal(err)
	}
	defer ptt.Close() // which unkeys

	fmt.Println(ptt.Set(true))
	fmt.Println(hw.CheckPTT("gpio:17"))
	// Output:
	// <nil>
	// GPIO "17" is not CHIP:LINE; write it like gpio:gpiochip0:17
}

// This listens for a minute to a decoder that is wired to CTS.
func ExampleBox() {
	box, err := hw.OpenBox(hw.BoxOptions{Device: "/dev/ttyUSB0", Line: hw.CTS})
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	var heard modem.Transcript
	box.Run(ctx, &heard)
	fmt.Printf("%.1f Bd: %s\n", box.Status().Baud, heard.Text())
}
