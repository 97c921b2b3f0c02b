package baudot_test

import (
	"fmt"

	"markspace/modem"
	"markspace/modem/baudot"
)

func Example() {
	encoder := baudot.NewEncoder(modem.ITA2)
	var codes []byte
	for _, char := range "Café 73" {
		codes, _ = encoder.Append(codes, char)
	}
	fmt.Printf("%d\n", codes)

	decoder := baudot.NewDecoder(modem.Settings{Alphabet: modem.ITA2})
	for _, code := range codes {
		fmt.Print(decoder.Decode(code))
	}
	// Output:
	// [31 14 3 13 1 4 27 7 1]
	// CAFE 73
}
