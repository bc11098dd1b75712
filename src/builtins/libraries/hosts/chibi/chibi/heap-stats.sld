;;; Counts of what is on the heap.

(define-library (chibi heap-stats)
  (%export-all (chibi heap-stats shared)))
