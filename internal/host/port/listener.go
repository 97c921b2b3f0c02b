package port

import "net"

// Listener is that of a TCP port, and otherwise nil. It takes the place of Serve
// for a protocol on HTTP, which Serve turns away. The Port still closes it.
func (p *Port) Listener() *net.TCPListener {
	tcp, _ := p.transport.(tcpTransport)
	return tcp.TCPListener
}
