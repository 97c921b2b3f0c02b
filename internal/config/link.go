package config

// Link holds the parameters of connected AX.25 links.
type Link struct{}
