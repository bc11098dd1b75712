;;; scheme --script judge.ss LIBRARIES, in an empty folder.
;;;
;;; It prints where the declarations under LIBRARIES disagree with Chez, and writes programs for
;;; sscfa to check. A line that ends in `; has RULE ...` must get a finding of one of those rules,
;;; and one that ends in `; lacks RULE ...` must get none of them.

(define here (path-parent (car (command-line))))
(load (string-append here "/calls.ss"))
(load (string-append here "/declarations.ss"))

(define libraries (cadr (command-line)))

(define (files-under path)
  (if (file-directory? path)
      (append-map (lambda (name) (files-under (format "~a/~a" path name))) (directory-list path))
      (list path)))

(define names
  (sort (lambda (a b) (string<? (symbol->string a) (symbol->string b)))
        (library-exports '(chezscheme))))

(define-values (procedures keywords) (partition top-level-bound? names))

;; The counts of operands that Chez accepts, with a few for a rest parameter.
(define (counts name)
  (let ((mask (procedure-arity-mask (top-level-value name))))
    (filter (lambda (count) (logbit? count mask))
            (iota (max 4 (+ (integer-length mask) 2))))))

(define (write-program file header write-lines)
  (with-output-to-file file (lambda () (printf "~a\n" header) (write-lines))))

;;; Names

;; Whatever (chezscheme) exports is spelt in some built-in library.
(define (words-in paths)
  (define words (make-eq-hashtable))
  (define (note! word) (hashtable-set! words (string->symbol word) #t))
  (define (is-letter? c)
    (or (char<=? #\a c #\z) (char<=? #\0 c #\9) (memv c (string->list "!$%&*/:<=>?^_~+-."))))
  (for-each (lambda (path)
              (let ((port (open-input-file path)))
                (let next ((c (read-char port)) (word '()))
                  (cond ((eof-object? c) (close-port port))
                        ((is-letter? c) (next (read-char port) (cons c word)))
                        (else (note! (list->string (reverse word)))
                              (when (char=? c #\;) (get-line port))
                              (next (read-char port) '()))))))
            paths)
  (vector->list (hashtable-keys words)))

(define (write-names)
  (define (lines names expectation)
    (for-each (lambda (name) (printf "(lambda () c:~a) ; ~a\n" name expectation)) names))
  (lines evaluators "lacks unbound-name malformed")
  (lines (remp (lambda (name) (memq name evaluators)) procedures)
         "lacks unbound-name malformed unsound")
  ;; sscfa knows these two by their spelling, so a prefix hides them.
  (lines (remq '_ (remq '... keywords)) "has malformed unsound")
  (lines (remp (lambda (word) (memq word names))
               (words-in (append-map (lambda (part) (files-under (string-append libraries part)))
                                     '("/hosts/chez" "/rnrs" "/srfi"))))
         "has unbound-name")
  ;; Where Chez has a version of its own, it also has the standard one under a prefix.
  (printf "~s\n" '(define-syntax (same form)
                    (syntax-case form () ((_ a b) (free-identifier=? #'a #'b) #t))))
  (printf "(same r:car c:cdr) ; has malformed\n")
  (for-each (lambda (name)
              (unless (or (memq name '(_ ...))
                          (memq (string->symbol (format "r6rs:~a" name)) names))
                (printf "(same r:~a c:~a) ; lacks malformed\n" name name)))
            (library-exports '(rnrs))))

;;; Calls

(define kinds
  '(not true? number? char? string? symbol? bytevector? null? pair? vector? port? procedure?
    eof-object?))

(define (true? x) (eq? x #t))

(define (kind-of x)
  (find (lambda (kind) ((top-level-value kind) x)) kinds))

;; Those that show a new kind of result, or of operand in some place.
(define (telling calls)
  (let next ((calls calls) (seen '()))
    (if (null? calls)
        '()
        (let* ((operands (call-operands (car calls)))
               (facts (cons (map kind-of (call-results (car calls)))
                            (map cons (enumerate operands) (map kind-of operands))))
               (rest (next (cdr calls) (append facts seen))))
          (if (for-all (lambda (fact) (member fact seen)) facts) rest (cons (car calls) rest))))))

;; The division is reached only if the call can return what it did in Chez.
(define (write-call name call)
  (let* ((text (cons name (call-samples call)))
         (variables (map (lambda (i) (format "x~a" i)) (enumerate (call-results call))))
         (tests (append-map (lambda (variable x) (if (kind-of x) `((,(kind-of x) ,variable)) '()))
                            variables (call-results call))))
    (if (= (length variables) 1)
        (printf "(when maybe (let ((x0 ~s))" text)
        (printf "(when maybe (let-values ((~a ~s))" variables text))
    (printf " ; lacks wrong-arity wrong-type wrong-values not-a-procedure out-of-range\n")
    (printf "  (when ~a (/ 1 0)))) #;~s ; has division-by-zero\n" (cons 'and tests) text)))

;; These keep to the R6RS. In Chez a loop gives the value of its last call, a promise is a
;; procedure, its own objects are records, and the standard condition types have uids.
(define standard
  '(for-each string-for-each vector-for-each force
    record? r6rs:record? record-rtd record-type-uid record-type-generative?))

(define (write-calls name count)
  (define (write-all calls)
    (when (null? calls)
      (printf "(when maybe ~s) ; lacks wrong-arity\n" (cons name (make-list count #f))))
    (for-each (lambda (call) (write-call name call)) calls))
  (let ((declared (signature-for name count)))
    (cond ((memq name standard) (write-all '()))
          ((not declared)
           (write-all (telling (accepted-calls name (make-list count (common-samples count))))))
          ((not (eq? (cadr declared) 'unknown))
           (let ((calls (check-types name count)))
             (write-all (list-head calls (min 1 (length calls)))))))))

(define (write-all-calls)
  (printf "(define-syntax true? (syntax-rules () ((_ x) (eq? x #t))))\n")
  (printf "(when maybe (car 1 2)) ; has wrong-arity\n")
  (mkdir "files")
  (parameterize ((current-directory "files"))
    (for-each (lambda (name) (for-each (lambda (count) (write-calls name count)) (counts name)))
              procedures)))

(for-each read-declarations (files-under (string-append libraries "/hosts/chez")))
(for-each check-counts (filter (lambda (name) (hashtable-contains? signatures name)) procedures))
(write-program "names.scm" "(import (scheme base) (prefix (rnrs) r:) (prefix (chezscheme) c:))"
               write-names)
(write-program "calls.scm" "(import (chezscheme)) (define maybe (read))" write-all-calls)
