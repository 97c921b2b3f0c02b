package pool

import "testing"

func TestOnlyAsManyAreMadeAsAreInUseAtOnce(t *testing.T) {
	var made int
	p := Pool[int]{New: func() int { made++; return made }}
	first, second := p.Take(), p.Take()
	p.GiveBack(first)
	if again := p.Take(); first == second || again != first || made != 2 {
		t.Errorf("took %d, %d and %d of %d", first, second, again, made)
	}
}
