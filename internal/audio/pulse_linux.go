//go:build cgo

package audio

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

// The start of libpulse's pa_sink_input_info, whose layout is fixed by its ABI.
typedef struct {
	uint32_t index;
	const char *name;
	uint32_t module, client, sink;
	struct { int format; uint32_t rate; uint8_t channels; } sample_spec;
	struct { uint8_t channels; uint32_t each[32]; } channel_map, volume;
	uint64_t buffer_usec, sink_usec;
	const char *resample_method, *driver;
	int mute;
	void *properties;
} stream_info;

typedef struct { void *library; int wants_delay, refused, done; uint64_t usec; } inquiry;

enum { NO_AUTOSPAWN = 1, READY = 4, PATIENCE_USEC = 500000 };

// The library is loaded at run time, as miniaudio does it, so that it need not be installed.
#define PULSE(name, result, ...) ((result (*)(__VA_ARGS__))dlsym(q->library, "pa_" #name))

static void note_stream(void *context, const stream_info *stream, int last, inquiry *q) {
	if ((q->done = last)) return;
	const char *process = PULSE(proplist_gets, const char *, void *, const char *)(stream->properties, "application.process.id");
	if (process && atoi(process) == getpid()) q->usec = stream->buffer_usec + stream->sink_usec;
}

// step handles the server's next message, and is false if none comes.
static int step(inquiry *q, void *loop) {
	return PULSE(mainloop_prepare, int, void *, int)(loop, PATIENCE_USEC) >= 0 &&
		PULSE(mainloop_poll, int, void *)(loop) >= 0 &&
		PULSE(mainloop_dispatch, int, void *)(loop) > 0;
}

static void inquire(inquiry *q, void *loop, void *context) {
	if ((q->refused = PULSE(context_connect, int, void *, void *, int, void *)(context, 0, NO_AUTOSPAWN, 0) < 0)) return;
	while (PULSE(context_get_state, int, void *)(context) < READY && step(q, loop)) {}
	q->refused = PULSE(context_get_state, int, void *)(context) > READY;
	if (!q->wants_delay) return;
	void *operation = PULSE(context_get_sink_input_info_list, void *, void *, void *, void *)(context, note_stream, q);
	if (!operation) return;
	while (!q->done && step(q, loop)) {}
	PULSE(operation_unref, void, void *)(operation);
}

static inquiry ask_pulse(int wants_delay) {
	inquiry *q = &(inquiry){dlopen("libpulse.so.0", RTLD_NOW), wants_delay};
	if (!q->library) return *q;
	void *loop = PULSE(mainloop_new, void *, void)();
	void *context = loop ? PULSE(context_new, void *, void *, const char *)(PULSE(mainloop_get_api, void *, void *)(loop), "markspace") : 0;
	if (context) {
		inquire(q, loop, context);
		PULSE(context_disconnect, void, void *)(context);
		PULSE(context_unref, void, void *)(context);
	}
	if (loop) PULSE(mainloop_free, void, void *)(loop);
	dlclose(q->library);
	return *q;
}
*/
import "C"

import "time"

// pulseDelay asks PulseAudio how long it is until all that this process has
// played is heard, or returns zero. Only the server knows what its sink holds,
// which behind a network or Bluetooth is far more than was asked for, and
// miniaudio does not pass that on.
func pulseDelay() time.Duration { return time.Duration(C.ask_pulse(1).usec) * time.Microsecond }

// pulseRefuses reports whether PulseAudio's library is there without a server that takes us.
// miniaudio must not be the one to find out: each time, it loses a file descriptor and
// 64 MiB of address space, and a missing card is looked for several times a second.
func pulseRefuses() bool { return C.ask_pulse(0).refused != 0 }
