;; Parameter objects: converters, nesting, and restoration after a jump.
;; value: ("255" "ff" "#11111111" "255" "11111111")

(import (scheme base))

(define radix (make-parameter 10 (lambda (r) (max 2 (min r 16)))))
(define prefix (make-parameter ""))

(define (show n)
  (string-append (prefix) (number->string n (radix))))

(list (show 255)
      (parameterize ((radix 100)) (show 255))
      (parameterize ((radix 16) (prefix "#"))
        (parameterize ((radix 2)) (show 255)))
      (show (call/cc (lambda (k) (parameterize ((radix 8)) (k 255)))))
      (let ((later (parameterize ((radix 8)) (lambda () (show 255)))))
        (parameterize ((radix 0)) (later))))
