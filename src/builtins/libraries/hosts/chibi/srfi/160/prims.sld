;;; What chibi builds SRFI 160 on.

(define-library (srfi 160 prims)
  (%export-all (srfi 160 prims shared)))
