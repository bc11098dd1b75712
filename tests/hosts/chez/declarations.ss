;;; Holding the `declare` forms of the built-in library to Chez.

;; Each declared name's signatures, as lists of the operands and the result.
(define signatures (make-eq-hashtable))

;; The predicate of each opaque type.
(define type-tests (make-eq-hashtable))

;; By its name, or by that of a type: `string?`, `string` or `%string`.
(define (predicate-of name)
  (let ((letters (remp (lambda (c) (memv c '(#\% #\?))) (string->list (symbol->string name)))))
    (top-level-value (string->symbol (format "~a?" (list->string letters))))))

;; The procedures that get an `unsound` note, as otherwise only an unknown macro does.
(define evaluators '(eval r6rs:eval interpret compile top-level-value load))

(define (note-declarations form)
  (define (note! name operands result)
    (hashtable-update! signatures name (lambda (old) (cons (list operands result) old)) '()))
  (record-case (if (pair? form) form '(atom))
    ((define-library begin) forms (for-each note-declarations forms))
    ((%evaluators %concurrent) names (set! evaluators (append names evaluators)))
    ((declare-type) (type . predicate)
     (hashtable-set! type-tests type (predicate-of (if (pair? predicate) (car predicate) type))))
    ((declare) clauses
     (let next ((rest clauses))
       (when (and (pair? rest) (pair? (car rest)))
         (note! (caar rest) (cdar rest) (if (pair? (cdr rest)) (cadr rest) 'unknown))
         (when (pair? (cdr rest)) (next (cddr rest))))))
    ((declare-alike) (names . clauses)
     (let next ((rest clauses))
       (when (and (pair? rest) (pair? (cdr rest)))
         (for-each (lambda (name) (note! name (car rest) (cadr rest))) names)
         (next (cddr rest)))))
    (else #f)))

(define (read-declarations path)
  (with-input-from-file path (lambda () (note-declarations (read)))))

;; The types of that many operands, or #f if they are too few or too many.
(define (operand-types operands count)
  (define optional? (and (pair? operands) (pair? (car operands)) (eq? (caar operands) 'optional)))
  (cond ((null? operands) (and (= count 0) '()))
        ((equal? (cdr operands) '(...)) (make-list count (car operands)))
        ((= count 0) (and optional? '()))
        ((operand-types (cdr operands) (- count 1))
         => (lambda (rest) (cons (if optional? (cadar operands) (car operands)) rest)))
        (else #f)))

;; The types of the operands and the result with which `name` is declared for `count`, or #f.
(define (signature-for name count)
  (exists (lambda (it)
            (let ((types (operand-types (car it) count)))
              (and types (list types (cadr it)))))
          (hashtable-ref signatures name '())))

(define (is? x type)
  (define (all? items type) (for-all (lambda (item) (is? item type)) items))
  (cond ((boolean? type) (eq? x type))
        ((hashtable-ref type-tests type #f) => (lambda (holds?) (holds? x)))
        ((symbol? type)
         (case type
           ((any datum unknown) #t)
           ((unspecified) (eq? x (void)))
           ((eof) (eof-object? x))
           (else ((predicate-of type) x))))
        (else
         (record-case type
           ((or) types (exists (lambda (type) (is? x type)) types))
           ((list-of) (item) (and (list? x) (all? x item)))
           ((vector-of) (item) (and (vector? x) (all? (vector->list x) item)))
           ((pair) (head tail) (and (pair? x) (is? (car x) head) (is? (cdr x) tail)))
           ((list) types (and (list? x) (= (length x) (length types)) (for-all is? x types)))
           ((->) types (procedure? x))
           ((quote) (variable) #t)
           (else (error 'is? "not a type" type))))))

(define (results-are? found type)
  (cond ((eq? type 'unknown) #t)
        ((eq? type 'never) #f)
        ((and (pair? type) (eq? (car type) 'values)) (is? found (cons 'list (cdr type))))
        (else (is? found (list 'list type)))))

(define report (current-output-port))

(define (disagree . parts)
  (fprintf report "~?\n" (car parts) (cdr parts)))

(define (check-counts name)
  (let ((mask (procedure-arity-mask (top-level-value name))))
    (for-each (lambda (count)
                (unless (eq? (logbit? count mask) (and (signature-for name count) #t))
                  (disagree "~s is not declared as Chez has it for ~a operands" name count)))
              (iota 12))))

(define sample-values (delay (map value-of samples)))

(define (samples-of type)
  (append-map (lambda (sample x) (if (is? x type) (list sample) '()))
              samples (force sample-values)))

;; Gives the calls that it has checked.
(define (check-types name count)
  (let ((calls (accepted-calls name (map samples-of (car (signature-for name count))))))
    (when (and (null? calls) (not (memq name unsampled)))
      (disagree "Chez accepts no sample call of ~s with ~a operands" name count))
    (for-each (lambda (call)
                (let ((signature (signature-for name (length (call-operands call))))
                      (text (cons name (call-samples call))))
                  (unless (for-all is? (call-operands call) (car signature))
                    (disagree "Chez accepts ~s, which is not of ~s" text (car signature)))
                  (unless (results-are? (call-results call) (cadr signature))
                    (disagree "~s gives ~s, not ~s" text (call-results call) (cadr signature)))))
              calls)
    calls))
