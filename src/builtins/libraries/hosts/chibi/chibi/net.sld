;;; Sockets.

(define-library (chibi net)
  (export sockaddr sockaddr? make-sockaddr sockaddr-name sockaddr-port
          addrinfo address-info? make-address-info get-address-info address-info-family
          address-info-socket-type address-info-protocol address-info-flags address-info-address
          address-info-address-length address-info-canonname address-info-next
          socket open-socket-pair connect bind accept listen get-peer-name
          open-net-io with-net-io make-listener-socket get-socket-option set-socket-option!
          send send/non-blocking receive receive/non-blocking receive! receive!/non-blocking
          address-family/unspecified address-family/unix address-family/inet address-family/inet6
          socket-type/stream socket-type/datagram socket-type/raw
          ip-proto/ip ip-proto/icmp ip-proto/tcp ip-proto/udp ai/passive ai/canonname
          ai/numeric-host level/socket socket-opt/debug socket-opt/broadcast socket-opt/reuseaddr
          socket-opt/keepalive socket-opt/oobinline socket-opt/sndbuf socket-opt/rcvbuf
          socket-opt/dontroute socket-opt/rcvlowat socket-opt/sndlowat)
  (import (scheme base) (sscfa signatures) (chibi net shared)
          (only (chibi private core-system) %fileno))
  (begin
    (declare (make-address-info datum datum datum datum ...) %address-info)
    (declare (get-address-info (or string #f) (or string number #f)
                               (optional (or %address-info #f)) datum ...)
      (or %address-info #f))
    (declare (make-listener-socket %address-info (optional number) datum ...) %fileno)
    (declare (open-net-io (or string #f) (or string number #f) datum ...) (list %fileno port port))
    (declare (get-socket-option (or %fileno number) number number) (or number #f))

    (declare-alike (send receive!) ((or %fileno number) bytevector datum ...) number)
    (declare-alike (send/non-blocking receive!/non-blocking)
      ((or %fileno number) bytevector datum datum ...) number)
    (declare (receive (or %fileno number) number datum ...) (or bytevector #f))
    (declare (receive/non-blocking (or %fileno number) number datum datum ...) (or bytevector #f))

    (define (with-net-io host service receiver)
      (apply receiver (cdr (open-net-io host service))))))
