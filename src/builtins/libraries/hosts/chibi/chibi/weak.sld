;;; Ephemerons.

(define-library (chibi weak)
  (%export-all (chibi weak shared)))
