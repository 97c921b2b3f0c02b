package cw

import (
	"math"
	"math/bits"
)

// A pattern is a run of dots and dashes: a leading 1, then a bit for each
// element, 1 for a dash. So it is also a node's index in the binary code tree.
type pattern uint16

const (
	noElements  pattern = 1
	maxElements         = 9 // in <SOS>
	patterns            = 2 << maxElements
)

func (p pattern) elements() int { return bits.Len16(uint16(p)) - 1 }

// then returns the pattern with one more element.
func (p pattern) then(element interval) pattern {
	if element == dash {
		return p<<1 | 1
	}
	return p << 1
}

// A sign is one character of the code.
type sign struct {
	code     byte // in ISO 8859-1; a prosign takes the control code of like meaning
	text     string
	elements string
	weight   float64 // how often it is expected, beside a letter of three elements
}

// No sign's weight depends on the one before it, so the receiver cannot bend a
// call sign towards a word.
const (
	// brevity is the factor for each further element of a letter. Without it,
	// a hurried T N would too readily be taken for a G.
	brevity = 0.72

	letterWeight   = 1
	figureWeight   = 0.6
	commonWeight   = 0.15
	rareWeight     = 0.01
	nonsenseWeight = 0.001 // each pattern that is no sign
	unknownAs      = '*'
)

// signs are those of Recommendation ITU-R M.1677-1, and the customary extras.
var signs = []sign{
	{'A', "A", ".-", letterWeight}, {'B', "B", "-...", letterWeight}, {'C', "C", "-.-.", letterWeight},
	{'D', "D", "-..", letterWeight}, {'E', "E", ".", letterWeight}, {'F', "F", "..-.", letterWeight},
	{'G', "G", "--.", letterWeight}, {'H', "H", "....", letterWeight}, {'I', "I", "..", letterWeight},
	{'J', "J", ".---", letterWeight}, {'K', "K", "-.-", letterWeight}, {'L', "L", ".-..", letterWeight},
	{'M', "M", "--", letterWeight}, {'N', "N", "-.", letterWeight}, {'O', "O", "---", letterWeight},
	{'P', "P", ".--.", letterWeight}, {'Q', "Q", "--.-", letterWeight}, {'R', "R", ".-.", letterWeight},
	{'S', "S", "...", letterWeight}, {'T', "T", "-", letterWeight}, {'U', "U", "..-", letterWeight},
	{'V', "V", "...-", letterWeight}, {'W', "W", ".--", letterWeight}, {'X', "X", "-..-", letterWeight},
	{'Y', "Y", "-.--", letterWeight}, {'Z', "Z", "--..", letterWeight},

	{'0', "0", "-----", figureWeight}, {'1', "1", ".----", figureWeight}, {'2', "2", "..---", figureWeight},
	{'3', "3", "...--", figureWeight}, {'4', "4", "....-", figureWeight}, {'5', "5", ".....", figureWeight},
	{'6', "6", "-....", figureWeight}, {'7', "7", "--...", figureWeight}, {'8', "8", "---..", figureWeight},
	{'9', "9", "----.", figureWeight},

	{'.', ".", ".-.-.-", commonWeight}, {',', ",", "--..--", commonWeight}, {'?', "?", "..--..", commonWeight},
	{'/', "/", "-..-.", commonWeight}, {'=', "=", "-...-", commonWeight}, {'(', "(", "-.--.", commonWeight},
	{')', ")", "-.--.-", rareWeight}, {':', ":", "---...", rareWeight}, {';', ";", "-.-.-.", rareWeight},
	{'-', "-", "-....-", rareWeight}, {'\'', "'", ".----.", rareWeight}, {'"', `"`, ".-..-.", rareWeight},
	{'@', "@", ".--.-.", rareWeight}, {'!', "!", "-.-.--", rareWeight}, {'$', "$", "...-..-", rareWeight},
	{'_', "_", "..--.-", rareWeight},

	{'Ä', "Ä", ".-.-", rareWeight}, {'Å', "Å", ".--.-", rareWeight}, {'É', "É", "..-..", rareWeight},
	{'Ñ', "Ñ", "--.--", rareWeight}, {'Ö', "Ö", "---.", rareWeight}, {'Ü', "Ü", "..--", rareWeight},

	{'+', "<AR>", ".-.-.", commonWeight}, {'&', "<AS>", ".-...", rareWeight},
	{0x02, "<KA>", "-.-.-", rareWeight}, {0x03, "<BK>", "-...-.-", rareWeight},
	{0x04, "<SK>", "...-.-", commonWeight}, {0x06, "<SN>", "...-.", rareWeight},
	{0x07, "<SOS>", "...---...", rareWeight}, {0x08, "<HH>", "........", rareWeight},
	{0x17, "<CL>", "-.-..-..", rareWeight},
}

func (s sign) pattern() pattern {
	p := noElements
	for _, element := range s.elements {
		p = p.then(elementOf(element))
	}
	return p
}

func elementOf(symbol rune) interval {
	if symbol == '-' {
		return dash
	}
	return dot
}

// signOfCode finds the sign that is reported with the code.
func signOfCode(code rune) (sign, bool) {
	for _, s := range signs {
		if rune(s.code) == code {
			return s, true
		}
	}
	return sign{}, false
}

// A node of the code tree holds the sign that ends there, and the log
// probabilities of what may follow.
type node struct {
	sign    sign
	ends    float64 // that the sign is complete
	goesOn  float64 // that another element follows
	reached float64 // of this node's last element, if its parent goes on
}

// tree is indexed by pattern.
var tree = buildTree()

func buildTree() (nodes [patterns]node) {
	for p := range nodes {
		// Halving with each element keeps the many long patterns from adding up.
		weight := nonsenseWeight / float64(max(1, p>>5))
		nodes[p].sign = sign{code: unknownAs, text: string(unknownAs), weight: weight}
	}
	for _, s := range signs {
		if s.weight == letterWeight {
			s.weight *= math.Pow(brevity, float64(len(s.elements)-3))
		}
		nodes[s.pattern()].sign = s
	}

	var total [2 * patterns]float64 // the weight of each node and all below it
	for p := pattern(patterns - 1); p >= noElements; p-- {
		below := total[p.then(dot)] + total[p.then(dash)]
		total[p] = nodes[p].sign.weight + below
		nodes[p].ends = math.Log(nodes[p].sign.weight / total[p])
		nodes[p].goesOn = math.Log(below / total[p])
	}
	for p := noElements.then(dot); p < patterns; p++ {
		nodes[p].reached = math.Log(total[p] / (total[p] + total[p^1]))
	}
	return nodes
}
