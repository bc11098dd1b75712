;; Strings, characters, vectors and bytevectors, with mutation and ranges.
;; value: ("Uryyb, Jbeyq" "-ab--" #(1 1 2 3 5) #(11 22) (104 105) #t hello-world)

(import (scheme base) (scheme char))

(define (rotate c)
  (if (char-alphabetic? c)
      (let ((base (char->integer (if (char-upper-case? c) #\A #\a))))
        (integer->char (+ base (modulo (+ (- (char->integer c) base) 13) 26))))
      c))

(define (bytes->list bytes)
  (do ((i (- (bytevector-length bytes) 1) (- i 1))
       (items '() (cons (bytevector-u8-ref bytes i) items)))
      ((negative? i) items)))

(define (palindrome? text)
  (let ((letters '()))
    (string-for-each
     (lambda (c) (when (char-alphabetic? c) (set! letters (cons (char-downcase c) letters))))
     text)
    (equal? letters (reverse letters))))

(list (string-map rotate "Hello, World")
      (let ((s (make-string 5 #\-))) (string-copy! s 1 "abc" 0 2) s)
      (let ((v (vector 1 2 3 4 5))) (vector-copy! v 1 v 0 3) v)
      (vector-map + #(1 2) (vector-append #(10) #(20)))
      (bytes->list (string->utf8 "hi"))
      (palindrome? "Never odd or even")
      (string->symbol (string-append "hello" "-" (string-downcase "WORLD"))))
