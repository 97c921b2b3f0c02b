package command

import "markspace/internal/ax25"

// params are the parameters that all command ports share. Each is named after
// its entry in the table, which gives its meaning, unit and preset.
type params struct {
	myCall, myAlias ax25.Address
	unproto         route
	beaconTime      interval
	bText, cText    string
	cMsg            string
	conOK, xmitOK   bool
	digipeat        string // ON, OFF, FILL-IN or WIDE
	hID             bool

	pacLen, maxFrame, retry, frack, respTime, check int

	v22        string
	eMaxFrame  int
	v20, noXID []ax25.Address

	txDelay, txTail, persist, slotTime int
	fullDup                            bool
	hBaud                              string

	monitor, mAll, mCom, mResp, mCon, mXmit bool
	mRpt, mStamp, headerLn, trace           bool
	mProto, pidCheck, budList               bool
	lCalls                                  []ax25.Address
	mFilter                                 []byte

	conMode         string
	newMode, noMode bool
	cmdTime         int
	pacTime         interval
	cPacTime        bool
	cr, lfAdd       bool

	echo, autoLF, lfIgnore, eightBit, bkOnDel bool
	flow, xFlow, txFlow                       bool
	screenLn                                  int

	command, sendPac, pass, canLine, canPac, redispla byte

	rBaud, aBaud           float64
	mSpeed, aCrRTTY        int
	wideShft, rxRev, txRev bool
	usos                   string
	diddle, eas, wordOut   bool
	crAdd, aLfRTTY         bool
	navStn, navMsg         letterSet
}
