package command

import (
	"slices"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
	"markspace/modem"
)

// newTable defines every command. HELP, DISPLAY, the parameter file and
// docs/commands.md all come from here.
func newTable(p *params) table {
	return table{
		{"Commands", actions()},
		{"Identity", identityParams(p)},
		{"Links", affecting((*tnc).setLinks, linkParams(p))},
		{"Channel", channelParams(p)},
		{"Monitor", monitorParams(p)},
		{"Packets", packetParams(p)},
		{"Terminal", terminalParams(p)},
		{"Teleprinter", teleprinterParams(p)},
		{"Remembered only", rememberedParams()},
	}
}

func actions() []entry {
	return []entry{
		action("Connect", routeSyntax, (*session).connect, "Call a station; alone, show the link's state"),
		action("Disconnect", "", (*session).disconnect, "End the link once all is acknowledged; given twice, at once"),
		action("CStatus", "", (*session).showLink, "Show the link's state"),
		action("CONVerse K", "", (*session).converse, "Go to converse mode"),
		action("Transparent", "", (*session).transparent, "Go to transparent mode"),
		action("MHeard", "", (*session).showHeard, "List the stations heard; a star means through a digipeater"),
		action("MHClear", "", (*session).clearHeard, "Empty that list"),
		action("Id", "", (*session).identify, "Send an identification frame"),
		action("PAcket", "", choosing(modem.AFSK1200), "Packet, at HBAUD"),
		action("BAudot", "", choosing(modem.RTTY), "Baudot RTTY, at RBAUD"),
		action("AScii", "", choosing(modem.ASCII), "ASCII RTTY, at ABAUD"),
		action("MOrse", "", choosing(modem.CW), "Morse, at MSPEED"),
		action("NAvtex", "", choosing(modem.NAVTEX), "Receive NAVTEX, or any other SITOR-B"),
		action("OPmode", "", (*session).showOpmode, "Show the mode"),
		action("Xmit", "", (*session).transmit, "Key the radio for text, and go to converse mode"),
		action("Rcve", "", (*session).receiveNow, "Unkey now, and drop the text that waits"),
		action("TClear", "", (*session).clearText, "Drop the text that waits"),
		action("KIss", "ON, OFF, $01", (*session).setKISS, "Go into KISS at the next RESTART; with $01, now"),
		action("INTface INTERFACE", "KISS, TERMINAL", (*session).setInterface, "The same as KISS ON and OFF"),
		action("RESTart RESET", "", (*session).restart, "End the link and sign on again; parameters stay"),
		action("RESTOre", "DEFAULT", (*session).restoreDefaults, "Forget all saved parameters, MYCALL too; flags and the mode stay"),
		action("DISPlay", "[group]", (*session).display, "Show the parameters"),
		action("Help ?", "[command]", (*session).help, "List the commands, or explain one"),
	}
}

func identityParams(p *params) []entry {
	return []entry{
		param("MYcall", callSign(&p.myCall, noCall), noCall, "Our call sign; nothing is sent without one").then((*tnc).setDigipeater),
		param("MYAlias", callSign(&p.myAlias, ""), "", "A second name to digipeat for").then((*tnc).setDigipeater),
		param("Unproto", typed(&p.unproto, routeSyntax, parseRoute, route.String), "CQ", "Where packets go without a link"),
		param("Beacon", everyOrAfter(&p.beaconTime), "EVERY 0", "When to send BTEXT, in 10 s; AFTER waits for a quiet channel").
			then((*tnc).setBeacon),
		param("BText", freeText(&p.bText), "", "The beacon, sent to BEACON by the UNPROTO path"),
		param("CText", freeText(&p.cText), "", "Greeting for a station that connects"),
		param("CMSg", choice(&p.cMsg, "ON", "OFF", "DISC"), "ON", "Send CTEXT; DISC then disconnects"),
		param("CONOk", onOff(&p.conOK), "ON", "Accept calls"),
		param("DIGipeat", digipeating(&p.digipeat), "ON", "Repeat frames whose path names MYCALL or MYALIAS; FILL-IN adds WIDE1-1, and WIDE all WIDEn-N").
			then((*tnc).setDigipeater),
		param("HId", onOff(&p.hID), "OFF", "Identify every 9.5 minutes while digipeating").then((*tnc).setDigipeater),
		param("XMITOk", onOff(&p.xmitOK), "ON", "Allow command ports to start transmissions").then((*tnc).setDigipeater),
	}
}

func linkParams(p *params) []entry {
	return []entry{
		param("Paclen", number(&p.pacLen, 0, 256), "128", "Longest packet; 0 is 256"),
		param("MAXframe", number(&p.maxFrame, 1, ax25.Modulus-1), "4", "Frames that may be unacknowledged"),
		param("REtry", number(&p.retry, 0, 15), "10", "Repeats before giving up; 0 never does"),
		param("FRack", number(&p.frack, 1, 250), "3", "Seconds of clear channel to wait for an answer"),
		param("RESptime", number(&p.respTime, 0, 250), "5", "Wait before acknowledging, in 100 ms"),
		param("CHeck", number(&p.check, 0, 250), "30", "Silence before an idle link is checked, in 10 s; 0 never"),
		param("V22", choice(&p.v22, "AUTO", "ON", "OFF"), "AUTO", "Call with AX.25 2.2; AUTO only stations that have shown it. OFF also refuses it"),
		param("EMAXframe", number(&p.eMaxFrame, 0, link.MaxExtendedWindow), "0", "MAXFRAME for links with 2.2; 0 suits it to the rate"),
		param("V20", stations(&p.v20), "", "Stations with which 2.2 is never used"),
		param("NOXid", stations(&p.noXID), "", "Stations that take 2.2 but must not be sent XID"),
	}
}

func channelParams(p *params) []entry {
	return append(affecting((*tnc).setAccess, []entry{
		param("TXdelay", number(&p.txDelay, 0, 255), "30", "From keying to data, in 10 ms"),
		param("TXTail", number(&p.txTail, 0, 255), "10", "From data to unkeying, in 10 ms"),
		param("PErsist", number(&p.persist, 0, 255), "63", "A free slot is taken with odds of n+1 in 256"),
		param("SLottime", number(&p.slotTime, 0, 255), "10", "Length of a slot, in 10 ms"),
		param("FUllduplex", onOff(&p.fullDup), "OFF", "Send without listening first"),
	}), param("HBaud", choice(&p.hBaud, "300", "1200", halfRate, "9600"), "1200", "The packet modem; one in use at that rate, such as BPSK, stays").then((*tnc).setPacketRate))
}

func monitorParams(p *params) []entry {
	return []entry{
		param("Monitor", onOff(&p.monitor), "ON", "Show frames heard"),
		param("MAll", onOff(&p.mAll), "ON", "Also other stations' connected data"),
		param("MCOM", onOff(&p.mCom), "OFF", "Also frames that open and close links, and the numbers of data frames"),
		param("MResp", onOff(&p.mResp), "ON", "With MCOM, also acknowledgements"),
		param("MCon", onOff(&p.mCon), "OFF", "Go on monitoring while connected"),
		param("MXmit", onOff(&p.mXmit), "OFF", "Also our own frames"),
		param("MRPt", onOff(&p.mRpt), "ON", "Show the digipeater path"),
		param("MStamp", onOff(&p.mStamp), "OFF", "Show the date and time"),
		param("HEaderln HEADERLIne", onOff(&p.headerLn), "OFF", "Put the text on a line of its own"),
		param("TRACe", onOff(&p.trace), "OFF", "Show each frame in hex"),
		param("MProto PId", onOff(&p.mProto), "ON", "Also data of protocols other than plain text"),
		param("PIDCheck", onOff(&p.pidCheck), "OFF", "The opposite: plain text only"),
		param("LCAlls BUDCalls", stations(&p.lCalls), "", "Stations not to show"),
		param("BUdlist", onOff(&p.budList), "OFF", "Show only the stations in LCALLS"),
		param("MFIlter", list(&p.mFilter, "characters", parseCharacter, formatCharacter), "", "Characters to leave out"),
	}
}

func packetParams(p *params) []entry {
	return []entry{
		param("CONMode", choice(&p.conMode, "CONVERS", "TRANS"), "CONVERS", "The mode that a new link starts"),
		param("NOmode", onOff(&p.noMode), "OFF", "Stay in command mode when a link comes up"),
		param("NEwmode", onOff(&p.newMode), "ON", "Return to command mode when the link ends"),
		param("PACTime", everyOrAfter(&p.pacTime), "AFTER 10", "When a short packet goes in transparent mode, in 100 ms"),
		param("CPactime", onOff(&p.cPacTime), "OFF", "Use PACTIME in converse mode too, without line editing"),
		param("SEndpac", character(&p.sendPac), "$0D", "Closes a packet in converse mode"),
		param("CR ACRPack", onOff(&p.cr), "ON", "Send the SENDPAC character too"),
		param("LFadd ALFPack", onOff(&p.lfAdd), "OFF", "Send LF after each CR"),
		param("LFIgnore LFSup", onOff(&p.lfIgnore), "OFF", "Drop LF, typed or received, in converse mode"),
		param("CMdtime", number(&p.cmdTime, 0, 250), "1", "Quiet seconds around the escape from transparent mode; 0: no escape"),
	}
}

func terminalParams(p *params) []entry {
	return []entry{
		param("Echo", onOff(&p.echo), "ON", "Show what is typed"),
		param("AUtolf ALFDisp", onOff(&p.autoLF), "ON", "Show LF after each CR"),
		param("8bitconv", onOff(&p.eightBit), "ON", "Keep the eighth bit in converse mode"),
		param("SCreenln ACRDisp", number(&p.screenLn, 0, 255), "0", "Column at which lines are broken; 0 never"),
		param("BKondel", onOff(&p.bkOnDel), "ON", "Rub out a deleted character; OFF shows a backslash"),
		param("Flow", onOff(&p.flow), "OFF", "Hold what is received while a line is being typed"),
		param("XFlow", onOff(&p.xFlow), "ON", "Obey and send Ctrl-S and Ctrl-Q, except in transparent mode"),
		param("TXFlow", onOff(&p.txFlow), "OFF", "Send them in transparent mode too"),
		param("COMmand", character(&p.command), "$03", "Returns to command mode"),
		param("CANline", character(&p.canLine), "$18", "Cancels the line"),
		param("CANPac", character(&p.canPac), "$19", "Cancels the packet"),
		param("REDisplay", character(&p.redispla), "$12", "Shows the line again"),
		param("PASs", character(&p.pass), "$16", "Makes the next character plain data"),
	}
}

func teleprinterParams(p *params) []entry {
	return slices.Concat(affecting((*tnc).setTeleprinter, []entry{
		param("RBaud", speed(&p.rBaud, fastestBaudot), "45", "Baudot rate; 45 is 45.45"),
		param("ABaud", speed(&p.aBaud, fastestASCII), "110", "ASCII rate; from 600 up it needs wide tones, such as WIDESHFT gives"),
		param("MSPeed", number(&p.mSpeed, 5, 50), "20", "Morse words a minute to send; any speed is received"),
		param("WIdeshft WIDESHIFT", onOff(&p.wideShft), "OFF", "A shift of 850 Hz in place of 170 Hz"),
		param("RXRev", onOff(&p.rxRev), "OFF", "Swap mark and space in receiving"),
		param("TXRev", onOff(&p.txRev), "OFF", "Swap them in sending"),
		param("USos", choice(&p.usos, "ON", "OFF", "AUTO"), "AUTO", "Unshift on space"),
		param("DIDdle", onOff(&p.diddle), "ON", "Idle with LTRS in place of steady mark"),
	}), []entry{
		param("EAS", onOff(&p.eas), "OFF", "Echo text as it is sent, not as it is typed"),
		param("WOrdout", onOff(&p.wordOut), "OFF", "Send whole words, so that the last can be corrected"),
		param("CRAdd", onOff(&p.crAdd), "OFF", "Send CR twice in Baudot"),
		param("ALFRtty", onOff(&p.aLfRTTY), "ON", "Send LF after each CR"),
		param("ACRRtty AUTOCr", number(&p.aCrRTTY, 0, 255), "0", "Column after which a space starts a new line; 0 never"),
		param("NAVStn", letters(&p.navStn), "ALL", "The NAVTEX stations to show, by the first letter after ZCZC"),
		param("NAVMsg", letters(&p.navMsg), "ALL", "The subjects to show, by the second; A, B, D and L always are"),
	})
}

// rememberedParams are set by programs for hardware that is not here: a serial
// line's format, a GPS input, a mailbox, several streams on one port.
func rememberedParams() (entries []entry) {
	for _, nameAndPreset := range [][2]string{
		{"AWlen", "8"}, {"PARity", "0"}, {"TBaud", "9600"}, {"DELete", "OFF"}, {"EScape", "OFF"}, {"LCok", "ON"},
		{"NUcr", "OFF"}, {"NULf", "OFF"}, {"NULLs", "0"}, {"TRFlow", "OFF"}, {"FILter", "OFF"},
		{"CD", "SOFTWARE"}, {"DWait", "0"}, {"PPersist", "ON"}, {"AXDelay", "0"}, {"AXHang", "0"}, {"Vhf", "ON"},
		{"Ax25l2v2", "ON"}, {"AXLf", "OFF"}, {"PASSAll", "OFF"}, {"MNOax25", "OFF"}, {"CONList", "OFF"},
		{"USErs", "1"}, {"MAXUsers", "1"}, {"STReamsw", "$00"}, {"STREAMCa", "OFF"}, {"STREAMEv", "OFF"},
		{"DAytime", ""}, {"DAYUsa", "OFF"}, {"EXPert", "ON"}, {"HOST", "OFF"}, {"BBSmsgs", "OFF"}, {"PMS", "OFF"},
		{"GPS", "OFF"}, {"GBAUd", "4800"}, {"GPSText", ""}, {"LOCation", "EVERY 0"}, {"LText", ""}, {"LTMon", "0"},
	} {
		entries = append(entries, param(nameAndPreset[0], freeText(new(string)), nameAndPreset[1], ""))
	}
	return entries
}
