;;; Ports over the program's own procedures.
;;;
;;; A primitive cannot call those. So such a port is an ordinary one over memory, which checks each
;;; operation and collects output, and its procedures are in a table. Until a custom port is made,
;;; an analysis sees that the table is empty.

(define-library (rnrs private custom-ports)
  (export make-custom if-custom custom-getter custom-setter custom-decodes? transcoded-custom
          peek take gather unread! drain position set-position! close-port flush-output-port)
  (import (rename (sscfa internals) (close-port close) (flush-output-port flush)))
  (begin
    ;; `ahead` lists the bytes or code points that have been read and not yet taken.
    (define-record-type %custom-port
      (new-custom port read! write! getter setter closer decodes? ahead)
      custom?
      (port custom-port)
      (read! custom-reader)
      (write! custom-writer)
      (getter custom-getter)
      (setter custom-setter)
      (closer custom-closer)
      (decodes? custom-decodes?)
      (ahead ahead set-ahead!))

    (define customs '())

    (define (enter! custom)
      (set! customs (cons custom customs))
      (custom-port custom))

    (define (remove! custom)
      (set! customs (filter (lambda (other) (not (eq? other custom))) customs)))

    ;; `read!` lists the next bytes or code points, which are none at the end. `write!` takes a
    ;; bytevector.
    (define (make-custom port read! write! getter setter closer)
      (%lend read!)
      (%lend write!)
      (%lend (lambda () (and getter (getter))))
      (%lend (lambda (position) (and setter (setter position))))
      (%lend (lambda () (and closer (closer))))
      (enter! (new-custom port read! write! getter setter closer #f '())))

    ;; `port` takes over from the binary port of `inner`, and encodes its output itself. `decoder`
    ;; has the same transcoder, and is given no more bytes than the next character needs.
    (define (transcoded-custom inner port decoder)
      ;; By how many the bytes that were last read outnumber their characters.
      (define surplus 0)
      (define (decode count)
        (let* ((byte (take inner))
               (count (if byte (+ count 1) count))
               (text (%decode! decoder byte)))
          (set! surplus (- count (string-length text)))
          (if (and byte (string-null? text))
              (decode count)
              (map char->integer (string->list text)))))
      (define getter (custom-getter inner))
      (define setter (custom-setter inner))
      (define outer
        (new-custom port (lambda () (decode 0)) (custom-writer inner)
                    (and getter
                         (lambda ()
                           (- (position inner getter) (if (pair? (ahead outer)) surplus 0))))
                    (and setter
                         (lambda (to)
                           ;; The decoder looks for a byte-order mark only at 0.
                           (%set-port-position! decoder (min to 1))
                           (set-position! inner setter to)))
                    (custom-closer inner) #t '()))
      (remove! inner)
      (enter! outer))

    (define (custom-of port others)
      (cond ((null? others) #f)
            ((eq? (custom-port (%car others)) port) (%car others))
            (else (custom-of port (%cdr others)))))

    (define-syntax if-custom
      (syntax-rules ()
        ((_ (custom port) then otherwise)
         (let ((custom (and (pair? customs) (custom-of port customs))))
           (if custom then otherwise)))))

    (define (peek custom)
      (when (null? (ahead custom))
        (drain (custom-port custom))
        (set-ahead! custom ((custom-reader custom))))
      (let ((items (ahead custom)))
        (and (pair? items) (%car items))))

    (define (take custom)
      (let ((item (peek custom)))
        (when item (set-ahead! custom (%cdr (ahead custom))))
        item))

    ;; The next `count` items, or those before the end or before `stop`, which is dropped.
    (define (gather custom count stop)
      (let ((item (and (> count 0) (take custom))))
        (if (and item (not (eqv? item stop)))
            (cons item (gather custom (- count 1) stop))
            '())))

    (define (unread! custom items)
      (set-ahead! custom (append items (ahead custom))))

    (define (drain port)
      (if-custom (custom port)
        (when (output-port? port) ((custom-writer custom) (%take-output! port)))
        (void)))

    (define (position custom getter)
      (drain (custom-port custom))
      (let ((reached (getter)))
        (if (number? reached) (- reached (length (ahead custom))) reached)))

    (define (set-position! custom setter position)
      (drain (custom-port custom))
      (set-ahead! custom '())
      (setter position))

    (define flush-output-port
      (case-lambda
        (() (flush-output-port (current-output-port)))
        ((port) (flush port) (drain port))))

    (define (close-port port)
      (if-custom (custom port)
        (let ((closer (custom-closer custom)))
          (drain port)
          (remove! custom)
          (close port)
          (when closer (closer)))
        (close port)))))
