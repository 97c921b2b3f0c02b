package kiss_test

import (
	"fmt"

	"markspace/kiss"
)

func Example() {
	wire := kiss.Frame{Command: kiss.Data, Data: []byte{0x01, 0xC0, 0x02}}.Append(nil)
	fmt.Printf("on the wire: % X\n", wire)

	var decoder kiss.Decoder
	for _, b := range wire {
		if frame, err := decoder.Decode(b); err != nil {
			fmt.Println("dropped a frame:", err)
		} else if frame != nil {
			fmt.Printf("data: % X\n", frame.Data)
		}
	}
	// Output:
	// on the wire: C0 00 01 DB DC 02 C0
	// data: 01 C0 02
}
