package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"markspace/hw"
	"markspace/internal/audio"
	"markspace/internal/base/blocking"
)

type devicesCommand struct{}

func (devicesCommand) Help() string {
	return "No device is opened, so no radio is keyed. Any unique part of a card's name or description will do after device:."
}

func (devicesCommand) Run(call *invocation) error {
	table := tabwriter.NewWriter(call.stdout, 0, 0, 2, ' ', 0)
	// A machine without sound still has serial ports worth listing.
	cards, err := blocking.Call(call.ctx, audio.Cards)
	if call.ctx.Err() != nil {
		return call.ctx.Err()
	} else if err != nil {
		call.log.Warn(err.Error())
	}
	var inputs, outputs, serial []string
	for _, card := range cards {
		row := "device:" + card.Name + "\t" + card.Description
		if card.Default {
			row += " (default)"
		}
		if card.Input {
			inputs = append(inputs, row)
		} else {
			outputs = append(outputs, row)
		}
	}
	ports, err := hw.ListPorts()
	for _, port := range ports {
		serial = append(serial, port.Name+"\t"+strings.TrimSpace(cmp.Or(port.Description, port.Driver)+"  "+port.StableName))
	}
	printSection(table, "Sound cards for --in", inputs)
	printSection(table, "Sound cards for --out", outputs)
	printSection(table, "Serial ports", serial)
	return cmp.Or(err, table.Flush())
}

func printSection(table io.Writer, title string, rows []string) {
	fmt.Fprintf(table, "%s:\n  %s\n", title, cmp.Or(strings.Join(rows, "\n  "), "none"))
}
