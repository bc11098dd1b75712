;; A JSON parser built from combinators, with a printer and path queries.
;; value: ("Ada \"A\"" -12.5 3 null #t (error 9))

(import (scheme base) (scheme char) (scheme write))

;;; A parser takes the text, a position and two continuations.

(define furthest 0)

(define (succeed value)
  (lambda (text at yes no) (yes value at)))

(define (satisfying ok?)
  (lambda (text at yes no)
    (set! furthest (max furthest at))
    (if (and (< at (string-length text)) (ok? (string-ref text at)))
        (yes (string-ref text at) (+ at 1))
        (no))))

(define (bind parser continue)
  (lambda (text at yes no)
    (parser text at (lambda (value at) ((continue value) text at yes no)) no)))

(define (either first . others)
  (if (null? others)
      first
      (let ((second (apply either others)))
        (lambda (text at yes no)
          (first text at yes (lambda () (second text at yes no)))))))

(define-syntax sequence
  (syntax-rules (<-)
    ((_ result) (succeed result))
    ((_ (name <- parser) more ...) (bind parser (lambda (name) (sequence more ...))))
    ((_ parser more ...) (bind parser (lambda (ignored) (sequence more ...))))))

(define (many parser) (either (some parser) (succeed '())))
(define (some parser) (sequence (x <- parser) (xs <- (many parser)) (cons x xs)))

(define (separated parser separator)
  (either (sequence (x <- parser) (xs <- (many (sequence separator (y <- parser) y))) (cons x xs))
          (succeed '())))

(define (exactly c) (satisfying (lambda (d) (char=? c d))))
(define spaces (many (satisfying char-whitespace?)))
(define (token c) (sequence (exactly c) spaces c))

(define (keyword name value)
  (let spell ((letters (string->list name)))
    (if (null? letters)
        (succeed value)
        (bind (exactly (car letters)) (lambda (ignored) (spell (cdr letters)))))))

;;; The grammar. An array becomes a vector, and an object an association list.

(define digits (some (satisfying char-numeric?)))

(define json-number
  (sequence (sign <- (either (keyword "-" '(#\-)) (succeed '())))
            (whole <- digits)
            (fraction <- (either (sequence (exactly #\.) (ds <- digits) (cons #\. ds))
                                 (succeed '())))
            (string->number (list->string (append sign whole fraction)))))

(define escapes '((#\n . #\newline) (#\t . #\tab) (#\" . #\") (#\\ . #\\)))

(define json-character
  (either (sequence (exactly #\\)
                    (c <- (satisfying (lambda (c) (assv c escapes))))
                    (cdr (assv c escapes)))
          (satisfying (lambda (c) (not (memv c '(#\" #\\)))))))

(define json-string
  (sequence (exactly #\") (cs <- (many json-character)) (exactly #\") (list->string cs)))

(define json-array
  (sequence (token #\[)
            (items <- (separated json-value (token #\,)))
            (exactly #\])
            (list->vector items)))

(define json-member
  (sequence (key <- json-string) spaces (token #\:) (value <- json-value) (cons key value)))

(define json-object
  (sequence (token #\{) (members <- (separated json-member (token #\,))) (exactly #\}) members))

(define json-value
  (sequence (value <- (either json-number json-string json-array json-object
                              (keyword "true" #t) (keyword "false" #f) (keyword "null" 'null)))
            spaces
            value))

(define (parse text)
  (define (failure) (list 'error furthest))
  (set! furthest 0)
  ((sequence spaces (value <- json-value) value)
   text
   0
   (lambda (value at) (if (= at (string-length text)) value (failure)))
   failure))

;;; Printing and queries

(define (print-string s port)
  (write-char #\" port)
  (string-for-each
   (lambda (c)
     (let search ((escapes escapes))
       (cond ((null? escapes) (write-char c port))
             ((char=? c (cdar escapes)) (write-string (string #\\ (caar escapes)) port))
             (else (search (cdr escapes))))))
   s)
  (write-char #\" port))

(define (print value indent port)
  (define (new-line indent)
    (newline port)
    (write-string (make-string indent #\space) port))
  (define (block open items print-item close)
    (write-char open port)
    (do ((items items (cdr items)))
        ((null? items))
      (new-line (+ indent 2))
      (print-item (car items))
      (if (null? (cdr items)) (new-line indent) (write-char #\, port)))
    (write-char close port))
  (cond ((string? value) (print-string value port))
        ((boolean? value) (write-string (if value "true" "false") port))
        ((vector? value)
         (block #\[ (vector->list value) (lambda (item) (print item (+ indent 2) port)) #\]))
        ((list? value)
         (block #\{
                value
                (lambda (member)
                  (print-string (car member) port)
                  (write-string ": " port)
                  (print (cdr member) (+ indent 2) port))
                #\}))
        (else (display value port))))

(define (json->string value)
  (let ((port (open-output-string)))
    (print value 0 port)
    (get-output-string port)))

(define (query value . path)
  (let follow ((value value) (path path))
    (cond ((null? path) value)
          ((string? (car path)) (follow (cdr (assoc (car path) value)) (cdr path)))
          (else (follow (vector-ref value (car path)) (cdr path))))))

(define document
  (parse "{\"name\": \"Ada \\\"A\\\"\", \"active\": true, \"tags\": [],
           \"accounts\": [{\"id\": 1, \"balance\": -12.5}, {\"id\": 2, \"limit\": null}],
           \"grid\": [[1, 2], [3, 4]]}"))

(display (json->string document))
(newline)

(let* ((round-trip (parse (json->string document)))
       (broken (parse "[1, 2, 3,]")))
  (list (query document "name")
        (query document "accounts" 0 "balance")
        (query document "grid" 1 0)
        (query document "accounts" 1 "limit")
        (equal? document round-trip)
        broken))
