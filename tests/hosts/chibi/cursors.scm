;;; String cursors are a type of their own, and equal ones are `eq?`.

(import (chibi) (only (chibi ast) string-contains))

(define (show . items) (write items) (newline))

(define (skip text keep? from)
  (let next ((at (if (string-cursor? from) from (string-index->cursor text from))))
    (if (and (string-cursor<? at (string-cursor-end text)) (keep? (string-cursor-ref text at)))
        (next (string-cursor-next text at))
        at)))

(define (backwards text)
  (let next ((at (string-cursor-prev text (string-cursor-end text))))
    (if (string-cursor>=? at (string-cursor-start text))
        (cons (string-cursor-ref text at) (next (string-cursor-prev text at)))
        '())))

(define text "añb cd")
(define gap (skip text (lambda (char) (not (eqv? char #\space))) 0))

(show (substring-cursor text (string-cursor-start text) gap) (substring-cursor text gap))
(show (string-cursor->index text gap) (string-size text) (list->string (backwards text)))
(show (string-cursor? gap) (integer? gap) (string-cursor? 3))
(show (if (eq? gap (string-index->cursor text 3)) 'same 'different))
(show (string-cursor=? (skip text char-whitespace? gap) (string-contains text "cd")))
(show (string-contains text "a" gap))
(show (string-concatenate '("a" "b" "c")) (string-concatenate '("a" "b" "c") ", "))
(show (substring "abc" 1 #f) (negative? (string-cmp "a" "B" #t)) (digit-char 11))
