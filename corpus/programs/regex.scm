;; Regular expressions: a parser, a compiler to a nondeterministic automaton, and a matcher that
;; follows every path at once, so it takes linear time.
;; value: ((#t #t #f) (#t #f #t #f) (#t #f) (#t #t #f) (#f #t) ("12" "345" "6"))

(import (scheme base) (scheme cxr) (scheme write))

;;; Parsing. A tree is (empty), (test predicate), (then a b), (or a b) or (star a).

(define (parse pattern)
  (define at 0)
  (define (peek)
    (and (< at (string-length pattern)) (string-ref pattern at)))
  (define (next!)
    (let ((c (peek)))
      (unless c (error "the pattern ends early" pattern))
      (set! at (+ at 1))
      c))
  (define (accept! c)
    (and (eqv? (peek) c) (next!)))
  (define (alternatives)
    (let ((left (terms)))
      (if (accept! #\|) (list 'or left (alternatives)) left)))
  (define (terms)
    (if (memv (peek) '(#f #\| #\)))
        '(empty)
        (let ((first (suffixed (atom))))
          (list 'then first (terms)))))
  (define (suffixed tree)
    (cond ((accept! #\*) (suffixed `(star ,tree)))
          ((accept! #\+) (suffixed `(then ,tree (star ,tree))))
          ((accept! #\?) (suffixed `(or ,tree (empty))))
          (else tree)))
  (define (class)
    (if (accept! #\])
        (lambda (c) #f)
        (let* ((low (next!))
               (high (if (accept! #\-) (next!) low))
               (others (class)))
          (lambda (c) (or (char<=? low c high) (others c))))))
  (define (literal expected)
    (list 'test (lambda (c) (char=? c expected))))
  (define (atom)
    (let ((c (next!)))
      (case c
        ((#\() (let ((inner (alternatives)))
                 (next!)
                 inner))
        ((#\[) (let* ((negated? (accept! #\^)) (inside? (class)))
                 (list 'test (if negated? (lambda (c) (not (inside? c))) inside?))))
        ((#\.) (list 'test char?))
        ((#\\) (literal (next!)))
        (else (literal c)))))
  (alternatives))

;;; The automaton. A state with a test consumes a character; one without moves freely.

(define-record-type <state>
  (make-state test successors visited)
  state?
  (test state-test)
  (successors state-successors set-state-successors!)
  (visited state-visited set-state-visited!))

(define (state test . successors) (make-state test successors 0))
(define accepting (state (lambda (c) #f)))

(define (build tree next)
  (case (car tree)
    ((empty) next)
    ((test) (state (cadr tree) next))
    ((then) (build (cadr tree) (build (caddr tree) next)))
    ((or) (state #f (build (cadr tree) next) (build (caddr tree) next)))
    (else (let ((fork (state #f)))
            (set-state-successors! fork (list (build (cadr tree) fork) next))
            fork))))

(define (compile pattern) (build (parse pattern) accepting))

;;; Matching

(define generation 0)

(define (closure states)
  (set! generation (+ generation 1))
  (let visit ((states states) (found '()))
    (if (null? states)
        found
        (let ((s (car states)))
          (cond ((= (state-visited s) generation) (visit (cdr states) found))
                (else (set-state-visited! s generation)
                      (visit (cdr states)
                             (if (state-test s)
                                 (cons s found)
                                 (visit (state-successors s) found)))))))))

(define (advance states c)
  (cond ((null? states) '())
        (((state-test (car states)) c)
         (append (state-successors (car states)) (advance (cdr states) c)))
        (else (advance (cdr states) c))))

;; Where the longest match from `start` ends, or #f.
(define (longest-match automaton text start)
  (let scan ((states (closure (list automaton))) (at start) (best #f))
    (let ((best (if (memq accepting states) at best)))
      (if (or (null? states) (= at (string-length text)))
          best
          (scan (closure (advance states (string-ref text at))) (+ at 1) best)))))

(define (find-all pattern text)
  (let ((automaton (compile pattern)))
    (let search ((at 0))
      (if (= at (string-length text))
          '()
          (let ((end (longest-match automaton text at)))
            (if (and end (> end at))
                (cons (substring text at end) (search end))
                (search (+ at 1))))))))

(define (try pattern . texts)
  (let ((automaton (compile pattern)))
    (let next ((texts texts))
      (if (null? texts)
          '()
          (let* ((text (car texts))
                 (matches? (eqv? (longest-match automaton text 0) (string-length text))))
            (display pattern)
            (display (if matches? " matches " " does not match "))
            (write text)
            (newline)
            (cons matches? (next (cdr texts))))))))

(let* ((a (try "(a|b)*abb" "abb" "babaabb" "abab"))
       (b (try "[+]?[0-9]+(\\.[0-9]+)?" "+3.14" "3." "42" ""))
       (c (try "[a-z_]+@[^@]+" "first_last@home" "two@at@signs"))
       (d (try "colou?r|gr.y" "color" "grey" "colouur"))
       (e (try "(a*)*b" (make-string 40 #\a) "aaab")))
  (list a b c d e (find-all "[0-9]+" "a12b345 6")))
