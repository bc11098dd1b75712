;;; The R6RS procedures that take more operands in Chez. It leaves no file behind.

(import (chezscheme))

(define (show x) (write x) (newline))

(dynamic-wind #t (lambda () (show 'in)) (lambda () (show 'body)) (lambda () (show 'out)))

(define-record-type shape)
(define-record-type square (parent shape))
(show (record? (make-square) (record-type-descriptor shape)))
(show (record? (make-shape) (record-type-descriptor square)))

(define table (make-eq-hashtable))
(for-each (lambda (key) (hashtable-set! table key (- key))) '(1 2 3))
(show (map (lambda (count) (vector-length (hashtable-keys table count))) '(0 2 5)))
(let-values (((keys items) (hashtable-entries table 2)))
  (show (vector-map + keys items)))

(with-output-to-file "file" (lambda () (show 'first)) 'replace)
(show (call-with-input-file "file" read))
(call-with-output-file "file" (lambda (port) (write 'second port)) 'truncate)
(show (with-input-from-file "file" read))
(show (file-exists? "file" #t))
(show (delete-file "file"))
(show (delete-file "file"))
(show (guard (condition (#t 'raised)) (delete-file "file" #t)))

(show (textual-port? (standard-error-port 'none (native-transcoder))))
(show (textual-port? (standard-error-port 'none)))
(show (#%fx+ 1 2 3))
(exit 0 'more)
(show 'after)
