(import (rnrs) (only (srfi :13) string-index) (srfi :14))

(write (string-index "scheme" (char-set #\e #\m)))
(newline)
