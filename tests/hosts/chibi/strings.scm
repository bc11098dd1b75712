;;; (chibi string), and the sets of characters that it takes.

(import (scheme base) (scheme write) (chibi string) (chibi char-set) (chibi char-set ascii))

(define (show . items) (write items) (newline))
(define text "abcb")
(define (indices . cursors) (map (lambda (it) (string-cursor->index text it)) cursors))

(show (string-split "a b  c") (string-split "") (string-split "a,b,c" #\, 2)
      (string-split "a1b" char-set:digit) (string-join '("a" "b") ", "))
(show (string-trim " a ") (string-trim-left "xax" #\x) (string-trim-right "xax" (char-set #\x)))
(show (string-any char->integer "a") (string-every char->integer "a") (string-count text #\b)
      (string-find? text #\a 1) (string-null? 0))
(show (indices (string-find text #\b) (string-find text #\z) (string-find-right text #\b 0 3)
               (string-find-right text #\z) (string-skip text #\a) (string-skip-right text #\b)))
(show (call-with-values (lambda () (string-mismatch "abx" text)) indices)
      (call-with-values (lambda () (string-mismatch-right "xcb" text)) indices))
(show (string-fold cons '() "ab") (string-fold list 0 "ab" "c") (string-fold-right cons '() "ab"))
(show (map char-set-size (list char-set:letter char-set:punctuation char-set:printing)))
