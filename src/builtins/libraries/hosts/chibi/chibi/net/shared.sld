;;; The native part of (chibi net).

(define-library (chibi net shared)
  (export-all)
  (export %address-info %make-address-info %get-address-info %send %receive!)
  (import (sscfa signatures) (only (chibi private core-system) %fileno))
  (begin
    (declare-type %address sockaddr?)
    (declare-type %address-info address-info?)
    (declare-alike (sockaddr addrinfo) any)

    (declare-alike (address-family/unspecified address-family/unix address-family/inet
                    address-family/inet6 socket-type/stream socket-type/datagram socket-type/raw
                    ip-proto/ip ip-proto/icmp ip-proto/tcp ip-proto/udp
                    ai/passive ai/canonname ai/numeric-host level/socket
                    socket-opt/debug socket-opt/broadcast socket-opt/reuseaddr socket-opt/keepalive
                    socket-opt/oobinline socket-opt/sndbuf socket-opt/rcvbuf socket-opt/dontroute
                    socket-opt/rcvlowat socket-opt/sndlowat)
      number)

    (declare (make-sockaddr) %address)
    (declare (sockaddr-name %address) string)
    (declare (sockaddr-port %address) number)

    ;; It does not test its operands.
    (declare (%make-address-info datum datum datum datum) %address-info)
    (declare (%get-address-info (or string #f) (or string #f) (or %address-info #f))
      (or %address-info #f))
    (declare (freeaddrinfo %address-info) unspecified)
    (declare-alike (address-info-family address-info-socket-type address-info-protocol
                    address-info-flags address-info-address-length)
      (%address-info) number)
    (declare (address-info-address %address-info) (or %address #f))
    (declare (address-info-canonname %address-info) (or string #f))
    (declare (address-info-next %address-info) (or %address-info #f))

    (declare (socket number number number) (or %fileno #f))
    (declare (open-socket-pair number number number) (or (list %fileno %fileno) #f))
    (declare (bind (or %fileno number) %address number) boolean)
    (declare (listen (or %fileno number) number) boolean)
    (declare (accept (or %fileno number) %address number) (or %fileno #f))
    (declare (connect (or %fileno number) %address number) number)
    (declare (get-peer-name (or %fileno number) %address) (or number #f))
    (declare (getsockopt (or %fileno number) number number) (or (list number number) #f))
    (declare (set-socket-option! (or %fileno number) number number number) boolean)
    (declare-alike (%send %receive!)
      ((or %fileno number) bytevector number (or %address #f) number datum) number)))
