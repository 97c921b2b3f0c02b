package hw

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

func listPorts() ([]Port, error) { return listPortsUnder("/") }

// listPortsUnder reads sysfs, since the library's list opens every /dev/ttyS*.
func listPortsUnder(root string) ([]Port, error) {
	class := filepath.Join(root, "sys/class/tty")
	entries, err := os.ReadDir(class)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	stable := stableNames(root)
	var ports []Port
	for _, entry := range entries {
		const noUART = "0" // the type of a ttyS that is only a placeholder
		device, err := filepath.EvalSymlinks(filepath.Join(class, entry.Name(), "device"))
		if err != nil || attribute(filepath.Join(class, entry.Name()), "type") == noUART {
			continue
		}
		port := Port{Name: "/dev/" + entry.Name(), StableName: stable[entry.Name()]}
		port.Driver, port.Description = describe(device)
		ports = append(ports, port)
	}
	return ports, nil
}

// describe looks from a device up through its parents for a driver and a product.
func describe(device string) (driver, description string) {
	for dir := device; dir != filepath.Dir(dir) && description == ""; dir = filepath.Dir(dir) {
		link, err := os.Readlink(filepath.Join(dir, "driver"))
		// Since Linux 6.5 two layers of "serial-base" lie below the true driver.
		if err == nil && driver == "" && !strings.Contains(link, "serial-base") {
			driver = filepath.Base(link)
		}
		description = strings.TrimSpace(attribute(dir, "manufacturer") + " " + attribute(dir, "product"))
		if attribute(dir, "idVendor") != "" { // the adapter itself: above it is a hub
			break
		}
	}
	return driver, description
}

// stableNames maps names such as ttyUSB0 to udev's links to them.
func stableNames(root string) map[string]string {
	const links = "/dev/serial/by-id"
	names := map[string]string{}
	entries, _ := os.ReadDir(filepath.Join(root, links))
	for _, entry := range entries {
		if target, err := os.Readlink(filepath.Join(root, links, entry.Name())); err == nil {
			names[filepath.Base(target)] = filepath.Join(links, entry.Name())
		}
	}
	return names
}

func attribute(dir, name string) string {
	value, _ := os.ReadFile(filepath.Join(dir, name))
	return strings.TrimSpace(string(value))
}
