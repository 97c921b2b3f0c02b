//go:build cgo

package audio

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>

typedef void (*handler)(const char *file, int line, const char *function, int error, const char *format, ...);

static void ignore(const char *file, int line, const char *function, int error, const char *format, ...) {}

// The library is never unloaded, so that it keeps the handler.
static void quiet_alsa(void) {
	void *library = dlopen("libasound.so.2", RTLD_NOW);
	int (*set_handler)(handler) = library ? dlsym(library, "snd_lib_error_set_handler") : 0;
	if (set_handler) set_handler(ignore);
}
*/
import "C"

import "sync"

var alsaQuieted sync.Once

// quietALSA stops ALSA from printing a screenful for each device that is not there.
func quietALSA() { alsaQuieted.Do(func() { C.quiet_alsa() }) }
