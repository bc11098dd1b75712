;;; The names of R7RS that accept or give more in chibi-scheme. These take the place of the
;;; prelude's, in the standard libraries and in (chibi).

(define-library (chibi private standard)
  (export case memq memv member assq reverse append exact? inexact? substring read-line
          command-line current-input-port current-output-port current-error-port)
  (import (sscfa internals)
          (prefix (only (sscfa internals) case exact? inexact? read-line command-line
                        current-input-port current-output-port current-error-port)
                  r7:))
  (begin
    (define-syntax case
      (syntax-rules (else)
        ((_ key clause ... (else . last)) (r7:case key clause ... (else . last)))
        ((_ key clause ...) (r7:case key clause ... (else #f)))))

    ;;; A walk down a list ends quietly at anything that is not a pair.

    (define-syntax %search
      (syntax-rules ()
        ((_ same? key items again) (and (pair? items) (if (same? key (car items)) items again)))))

    (define (memq key items) (%search eq? key items (memq key (cdr items))))
    (define (memv key items) (%search eqv? key items (memv key (cdr items))))

    (define member
      (case-lambda
        ((key items) (%search equal? key items (member key (cdr items))))
        ((key items same?) (%search same? key items (member key (cdr items) same?)))))

    (define (assq key entries)
      (and (pair? entries)
           (let ((entry (car entries)))
             (if (and (pair? entry) (eq? key (car entry))) entry (assq key (cdr entries))))))

    (define (reverse items)
      (if (pair? items)
          (let next ((rest (cdr items)) (done (cons (car items) '())))
            (if (pair? rest) (next (cdr rest) (cons (car rest) done)) done))
          '()))

    (define append
      (case-lambda
        ((front back) (if (pair? front) (cons (car front) (append (cdr front) back)) back))
        ((front middle back) (append front (append middle back)))
        (() '())
        ((front . lists)
         (let next ((front front) (lists lists))
           (if (null? lists) front (append front (next (car lists) (cdr lists))))))))

    (define (exact? x) (and (number? x) (r7:exact? x)))
    (define (inexact? x) (and (number? x) (r7:inexact? x)))

    (define substring
      (case-lambda
        ((text start) (string-copy text start))
        ((text start end) (string-copy text start (or end (string-length text))))))

    ;; A run does not cut a line short at the limit.
    (define read-line
      (case-lambda
        (() (r7:read-line))
        ((port) (r7:read-line port))
        ((port limit) (r7:read-line port))))

    (define command-line (make-parameter (r7:command-line)))

    ;; Given a port, a parameter changes the binding that is in force.
    (define-syntax %settable
      (syntax-rules ()
        ((_ parameter register)
         (case-lambda
           (() (parameter))
           ((port) (set! %port port) (%set-current-port! register port))
           ((request port) (parameter request port))))))

    (define current-input-port (%settable r7:current-input-port 0))
    (define current-output-port (%settable r7:current-output-port 1))
    (define current-error-port (%settable r7:current-error-port 2))))
