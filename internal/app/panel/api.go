package panel

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/aprs"
	"markspace/internal/aprs/roster"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/keyboard"
	"markspace/internal/base/textfile"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/modem"
)

// An action serves a request with an object, or an error.
type action func(*face, *http.Request) (any, error)

// answer makes a handler of an action.
func answer(act action) faceHandler {
	return answerWith(act, func(err error, _ int) any { return jsonError{err.Error()} })
}

// answerWith is answer with another way to put an error of a radio into JSON.
func answerWith(act action, explain func(err error, radio int) any) faceHandler {
	return func(f *face, w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, textfile.MaxBytes)
		switch object, err := act(f, r); {
		case err == nil:
			reply(w, http.StatusOK, object)
		case usage.IsWrong(err):
			reply(w, http.StatusBadRequest, explain(err, f.radio.Number()))
		default:
			reply(w, http.StatusConflict, explain(err, f.radio.Number()))
		}
	}
}

type jsonError struct {
	Error string `json:"error"`
}

func reply(w http.ResponseWriter, status int, object any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(object) // a client that has gone needs no answer
}

func refuse(w http.ResponseWriter, status int, why string) { reply(w, status, jsonError{why}) }

func readJSON(r *http.Request, into any) error {
	body, err := io.ReadAll(r.Body)
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		return usage.Wrong(errors.New("the request is over the limit of 1 MiB"))
	} else if err == nil {
		err = json.Unmarshal([]byte(new(keyboard.Decoder).Decode(body)), into) // a Windows shell sends its code page
	}
	if err != nil {
		return usage.Wrong(fmt.Errorf("the body must be one JSON object: %w", err))
	}
	return nil
}

func (f *face) getStatus(*http.Request) (any, error) { return f.status(), nil }

func (f *face) getSettings(*http.Request) (any, error) { return valuesOf(f.radio.Settings()), nil }

type jsonStations struct {
	Clock time.Time `json:"clock"`
	roster.Survey
}

func (f *face) getStations(r *http.Request) (any, error) {
	limit := roster.MaxStations
	if query := r.URL.Query(); query.Has("limit") {
		var err error
		if limit, err = strconv.Atoi(query.Get("limit")); err != nil || limit < 0 {
			return nil, usage.Wrong(errors.New("limit must be a number of stations, such as ?limit=100"))
		}
	}
	return jsonStations{clockOf(time.Now()), f.tally.survey(limit)}, nil
}

// valuesOf lists settings with the mode's defaults filled in.
func valuesOf(settings modem.Settings) config.Values {
	return config.ValuesOf(config.ModemOf(withDefaults(settings)))
}

// withDefaults leaves Reverse a setting of its own, and the tones unswapped.
func withDefaults(settings modem.Settings) modem.Settings {
	reverse := settings.Reverse
	settings.Reverse = false
	settings = settings.WithDefaults()
	settings.Reverse = reverse
	if settings.Mode.IsPacket() {
		settings.Framing = cmp.Or(settings.Framing, modem.AX25)
	}
	return settings
}

// changeSettings changes all that the request names, or on an error nothing.
// As with flags, a new mode brings its own tones and rate.
func (f *face) changeSettings(r *http.Request) (any, error) {
	var changes config.Values
	if err := readJSON(r, &changes); err != nil {
		return nil, err
	}
	f.changing.Lock()
	defer f.changing.Unlock()
	// What was left to be searched for stays so; but a tone stays put when the other moves.
	now := f.radio.Settings()
	wanted := config.ModemOf(now)
	if changes["mark"] != nil || changes["space"] != nil || changes["shift"] != nil {
		wanted.Mark, wanted.Space = withDefaults(now).MarkHz, withDefaults(now).SpaceHz
	}
	if mode, named := changes["mode"].(string); named && config.Word(mode) != wanted.Mode {
		wanted.Signal = config.Signal{}
	}
	if err := changes.Assign(&wanted); err != nil {
		return nil, usage.Wrong(err)
	}
	wanted.Prefer(slices.Collect(maps.Keys(changes)))
	settings, err := wanted.Settings()
	if err != nil {
		return nil, err
	}
	if err := f.Tune(settings); errors.Is(err, exchange.ErrConnected) {
		return nil, fmt.Errorf("%w; retuning would cut off the other station, so disconnect first", err)
	} else if err != nil {
		return nil, usage.Wrong(err)
	}
	return f.getSettings(r)
}

func (f *face) save(*http.Request) (any, error) {
	path, err := f.panel.Setup.Save(f.radio.Number())
	if err == nil {
		f.panel.Log.Info("the panel has saved the settings in " + path)
	}
	return map[string]string{"path": path}, err
}

// send queues text as it is. In a packet mode it is one frame: a monitor line,
// or else the text of a frame from the station's own call sign.
func (f *face) send(r *http.Request) (any, error) {
	var request struct {
		Text  string `json:"text"`
		Radio *int   `json:"radio"` // only so that it is not overlooked
	}
	if err := readJSON(r, &request); err != nil {
		return nil, err
	}
	if request.Radio != nil && *request.Radio != f.radio.Number() {
		return nil, usage.Wrong(fmt.Errorf("name the radio in the address: /api/send?radio=%d", *request.Radio))
	}
	if request.Text == "" {
		return nil, usage.Wrong(errors.New(`there is nothing to send; give {"text": "..."}`))
	}
	var err error
	writer := f.writers.forRequest(f.radio)
	if f.radio.Settings().Mode.IsPacket() {
		err = f.sendLine(writer, strings.TrimRight(request.Text, "\r\n"))
	} else if err = station.ErrFull; f.radio.Status().Waiting.HasRoomFor(request.Text) {
		err = writer.SendText(r.Context(), request.Text)
	}
	return f.status(), err
}

func (f *face) sendLine(writer *station.Writer, line string) error {
	frame, err := ax25.ParseMonitor(line)
	if header, _, _ := strings.Cut(line, ":"); err != nil && f.MyCall != "" && strings.Index(header, ">") < 1 {
		frame, err = ax25.ParseMonitor(f.MyCall + ">" + aprs.Destination + ":" + line)
	}
	if err != nil {
		return usage.Wrong(err)
	}
	return writer.OfferFrame(frame, nil)
}

func (f *face) stop(*http.Request) (any, error) {
	f.radio.Abort()
	return f.status(), nil
}
