;;; The native part of chibi's (scheme time).

(define-library (scheme time shared)
  (export current-jiffy jiffies-per-second (rename current-second current-clock-second))
  (import (scheme time)))
