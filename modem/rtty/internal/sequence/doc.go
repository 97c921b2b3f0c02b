// Package sequence receives start-stop FSK by deciding whole sequences.
package sequence
