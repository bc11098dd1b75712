(import (scheme base) (scheme char) (scheme write) (srfi 13) (srfi 14))

(define vowels (char-set #\a #\e #\o))

(write (list (string-index "scheme" vowels) (string-delete vowels "boat")
             (string-trim-both "aloe" vowels) (string-count "a1" char-numeric?)
             (string-index "ab" #\b) (string-tokenize "two words")))
(newline)
