;;; Opening ports, and asking about them.

(define-library (rnrs io ports)
  (export file-options buffer-mode buffer-mode? output-port-buffer-mode
          latin-1-codec utf-8-codec utf-16-codec eol-style native-eol-style error-handling-mode
          make-transcoder native-transcoder
          transcoder-codec transcoder-eol-style transcoder-error-handling-mode
          bytevector->string string->bytevector transcoded-port port-transcoder
          eof-object eof-object? port? input-port? output-port? textual-port? binary-port?
          port-has-port-position? port-position port-has-set-port-position!? set-port-position!
          close-port call-with-port flush-output-port
          open-file-input-port open-file-output-port open-file-input/output-port
          open-bytevector-input-port open-bytevector-output-port call-with-bytevector-output-port
          (rename open-input-string open-string-input-port)
          open-string-output-port (rename call-with-output-string call-with-string-output-port)
          standard-input-port standard-output-port standard-error-port
          current-input-port current-output-port current-error-port
          make-custom-binary-input-port make-custom-textual-input-port
          make-custom-binary-output-port make-custom-textual-output-port
          make-custom-binary-input/output-port make-custom-textual-input/output-port)
  (%export-all (rnrs private transfer) (rnrs private io-conditions))
  (import (sscfa internals) (rnrs private enums) (rnrs private custom-ports)
          (rnrs private transcoders) (rnrs private transfer))
  (begin
    (define-syntax file-options
      (syntax-rules ()
        ((_ option ...)
         (subset '(no-create no-fail no-truncate)
                 (list (one-of option (no-create no-fail no-truncate)) ...)))))

    (define-syntax buffer-mode
      (syntax-rules () ((_ mode) (one-of mode (none line block)))))

    (define (buffer-mode? x)
      (case x ((none line block) #t) (else #f)))

    (define (output-port-buffer-mode port)
      (%port-buffer-mode port))

    (define (port-transcoder port)
      (and (%port-coding port 0)
           (if-custom (custom port) (custom-decodes? custom) #t)
           (make-transcoder (%port-coding port 0) (%port-coding port 1) (%port-coding port 2))))

    (define (call-with-port port receiver)
      (let ((result (receiver port)))
        (close-port port)
        result))

    (define (port-has-port-position? port)
      (if-custom (custom port) (and (custom-getter custom) #t) (%port-seeks? port)))

    (define (port-has-set-port-position!? port)
      (if-custom (custom port) (and (custom-setter custom) #t) (%port-seeks? port)))

    (define (no-position who port)
      (raise (%make-error (cons 'assertion who) "the port has no position" (list port))))

    (define (port-position port)
      (if-custom (custom port)
        (let ((getter (custom-getter custom)))
          (if getter (position custom getter) (no-position 'port-position port)))
        (%port-position port)))

    (define (set-port-position! port to)
      (if-custom (custom port)
        (let ((setter (custom-setter custom)))
          (if setter (set-position! custom setter to) (no-position 'set-port-position! port)))
        (%set-port-position! port to)))

    (define-syntax file-opener
      (syntax-rules ()
        ((_ direction)
         (case-lambda
           ((name) (%open-file name 'direction '() 'block))
           ((name options) (%open-file name 'direction (members-of options) 'block))
           ((name options mode) (%open-file name 'direction (members-of options) mode))
           ((name options mode transcoder)
            (transcode (%open-file name 'direction (members-of options) mode) transcoder))))))

    (define open-file-input-port (file-opener input))
    (define open-file-output-port (file-opener output))
    (define open-file-input/output-port (file-opener input/output))

    (define open-bytevector-input-port
      (case-lambda
        ((bytes) (%open-memory 'input bytes))
        ((bytes transcoder) (transcode (%open-memory 'input bytes) transcoder))))

    (define open-bytevector-output-port
      (case-lambda
        (() (open-bytevector-output-port #f))
        ((transcoder)
         (let ((port (transcode (%open-memory 'output) transcoder)))
           (values port (lambda () (%take-output! port)))))))

    (define call-with-bytevector-output-port
      (case-lambda
        ((receiver) (call-with-bytevector-output-port receiver #f))
        ((receiver transcoder)
         (let ((port (transcode (%open-memory 'output) transcoder)))
           (receiver port)
           (%take-output! port)))))

    (define (open-string-output-port)
      (let ((port (open-output-string)))
        (values port (lambda () (utf8->string (%take-output! port))))))

    (define (standard-input-port) (%standard-port 0))
    (define (standard-output-port) (%standard-port 1))
    (define (standard-error-port) (%standard-port 2))

    (define (make-custom-binary-input-port name read! getter setter closer)
      (custom-binary 'input read! none getter setter closer))

    (define (make-custom-binary-output-port name write! getter setter closer)
      (custom-binary 'output none write! getter setter closer))

    (define (make-custom-binary-input/output-port name read! write! getter setter closer)
      (custom-binary 'input/output read! write! getter setter closer))

    (define (make-custom-textual-input-port name read! getter setter closer)
      (custom-textual 'input read! none getter setter closer))

    (define (make-custom-textual-output-port name write! getter setter closer)
      (custom-textual 'output none write! getter setter closer))

    (define (make-custom-textual-input/output-port name read! write! getter setter closer)
      (custom-textual 'input/output read! write! getter setter closer))

    (define (none items start count) 0)

    ;; Other Schemes ask for other ranges, so an analysis must not know these numbers.
    (define-syntax computed
      (syntax-rules () ((_ n) (+ n 0))))

    (define (custom-binary direction read! write! getter setter closer)
      (make-custom (%open-memory direction)
                   (lambda ()
                     (let ((one (make-bytevector 1)))
                       (if (> (read! one (computed 0) (computed 1)) 0)
                           (list (bytevector-u8-ref one 0))
                           '())))
                   (lambda (bytes) (write-all write! bytes (computed 0) (bytevector-length bytes)))
                   getter setter closer))

    (define (custom-textual direction read! write! getter setter closer)
      (make-custom (%transcoded-port (%open-memory direction) 'utf-8 'none 'raise)
                   (lambda ()
                     (let ((one (make-string 1)))
                       (if (> (read! one (computed 0) (computed 1)) 0)
                           (list (char->integer (string-ref one 0)))
                           '())))
                   (lambda (bytes)
                     (let ((text (utf8->string bytes)))
                       (write-all write! text (computed 0) (string-length text))))
                   getter setter closer))

    (define (write-all write! items start count)
      (when (> count 0)
        (let ((written (write! items start count)))
          (if (> written 0)
              (write-all write! items (+ start written) (- count written))
              (raise (%make-error 'file "a custom port takes no more output" '()))))))

    (define (transcoded-port port transcoder)
      (let ((textual (transcode port transcoder)))
        (if-custom (custom port)
          (transcoded-custom custom textual (transcode (%open-memory 'input/output) transcoder))
          textual)))))
