;;; Chez's procedures on lists, numbers, text, symbols and tables.
#!chezscheme
(import (chezscheme))

(define (show . items) (write items) (newline))

(show (list-head '(a b c) 2) (list* 1 2 '(3)) (enumerate '(a b)) (atom? '()) (iota 3))
(show (andmap < '(1 2) '(2 3)) (ormap memq '(a b) '((c) (b d))))
(show (sort < '(3 1 2)) (sort! > (list 1 3 2)) (merge < '(1 4) '(2 3)) (reverse! (list 1 2)))
(show (subst 'x '(b) '(a (b) b)) (substq 'x 'b '(a (b . b))))
(let ((items (list 'a 'b 'c)))
  (remq! 'b items)
  (append! items (list 'd))
  (show items))

(show (fx1+ 1) (fx1- 1) (isqrt 17) (logtest 1 2) (logbit? 2 5) (logbit0 0 5) (logbit1 1 5))
(show (fx/ 100 2 5) (fxsll 1 3) (fxlogor 1 2) (fx< 1 2) (bytevector->u8-list (bytevector -1 2)))
(let ((text (make-string 5 #\-)))
  (string-copy! "abcd" 1 text 2 2)
  (substring-fill! text 0 1 #\*)
  (show text (char- #\c #\a) (with-output-to-string (lambda () (display-string "said")))))

(let ((g (gensym "name")))
  (show (gensym? g) (gensym? 'name) (eq? g (gensym "name"))
        (eq? g (gensym "name" (gensym->unique-string g)))
        (eq? '#{a b} (gensym "a" "b"))
        (parameterize ((print-gensym #f)) (format "~s" g))))

(putprop 'sky 'colour 'grey)
(putprop 'sky 'size 'big)
(putprop 'sky 'colour 'blue)
(show (getprop 'sky 'colour) (getprop 'sea 'colour 'none) (property-list 'sky))
(remprop 'sky 'size)
(show (property-list 'sky))

(let ((table (make-weak-eq-hashtable)) (names (make-hashtable symbol-hash eq?)))
  (eq-hashtable-set! table 'a 1)
  (eq-hashtable-update! table 'a add1 0)
  (symbol-hashtable-set! names 'b 3)
  (show (eq-hashtable-ref table 'a #f) (hashtable-values names) (hash-table-map table cons))
  (show (map eq-hashtable? (list table names)) (map symbol-hashtable? (list table names)))
  (hash-table-for-each table show))
