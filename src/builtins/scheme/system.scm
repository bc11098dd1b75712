;;; The process: its arguments, its environment and its end.

(define exit
  (case-lambda
    (() (exit #t))
    ((code) (%within '() #f (%exit code)))))

(define emergency-exit
  (case-lambda
    (() (%exit #t))
    ((code) (%exit code))))

(define (features)
  (list-copy (%features)))

(define (command-line)
  (let next ((index 0))
    (if (%argument index)
        (cons (string-copy (%argument index)) (next (+ index 1)))
        '())))

(define (get-environment-variables)
  (let next ((index 0))
    (let ((entry (%environment-entry index)))
      (if entry
          (cons (%split-entry entry 0) (next (+ index 1)))
          '()))))

;; "NAME=value" as a pair of strings.
(define (%split-entry entry index)
  (if (char=? (string-ref entry index) #\=)
      (cons (string-copy entry 0 index) (string-copy entry (+ index 1)))
      (%split-entry entry (+ index 1))))

(define (get-environment-variable name)
  (let next ((entries (get-environment-variables)))
    (cond ((null? entries) #f)
          ((string=? name (caar entries)) (cdar entries))
          (else (next (cdr entries))))))

;; Reports nothing, so that a run's output depends on the program alone.
(define-syntax time
  (syntax-rules ()
    ((_ body ...) (let () body ...))))
