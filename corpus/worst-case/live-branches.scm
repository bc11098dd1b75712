;; Seven independent branches whose results all stay alive. A store for each state means 2^7
;; stores at the last line, with or without garbage collection; a shared store means one.
;; value: (odd even odd even odd even odd)

(define seed (string-length "x"))

(let* ((a (if (odd? seed) 'odd 'even))
       (b (if (odd? (+ seed 1)) 'odd 'even))
       (c (if (odd? (+ seed 2)) 'odd 'even))
       (d (if (odd? (+ seed 3)) 'odd 'even))
       (e (if (odd? (+ seed 4)) 'odd 'even))
       (f (if (odd? (+ seed 5)) 'odd 'even))
       (g (if (odd? (+ seed 6)) 'odd 'even)))
  (list a b c d e f g))
