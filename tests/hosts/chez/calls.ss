;;; Finding calls that Chez accepts, by trying its procedures on samples, in a folder "files".

;; These get no samples: they end, stop or change the process, or reach outside the folder.
(define unsampled
  '(exit r6rs:exit emergency-exit abort reset break system process open-process-ports
    foreign-alloc foreign-free foreign-ref foreign-set! load-shared-object
    open-fd-input-port open-fd-input/output-port open-fd-output-port fork-thread condition-wait
    disable-interrupts enable-interrupts bytevector-uncompress char-name
    eval r6rs:eval interpret compile load top-level-value))

;; Expressions that mean the same to both systems. The first few are enough for most procedures.
(define samples
  '(0 1 (string #\a) (make-bytevector 16 1) 'big (lambda operands 1) (list 1 2) #f
    (open-input-string "ab c") (open-output-string) #\a (vector 1 2) (make-eq-hashtable) 8
    2.0 -3 2.5 1/2 1.0+2.0i #t '() (cons 1 2) (list (cons 1 2)) (list #\a) (list "a")
    (string #\d) (make-string 12 #\1) (string) 'replace 'time-utc 'pretty 'none (gensym)
    (eof-object) (void) (box 1) (fxvector 1 2) (make-hashtable symbol-hash eq?)
    (open-bytevector-input-port (bytevector 1 2)) (open-file-input-port "b")
    (open-file-output-port "b" (file-options no-fail no-truncate))
    (native-transcoder) (utf-8-codec)
    (make-message-condition "a") (record-type-descriptor &message) (file-options no-fail)
    (make-time 'time-utc 1 0) (make-time 'time-duration 1 0) (make-date 0 0 0 0 1 1 2000 0)
    (statistics) (make-mutex) (make-condition) (make-cost-center) (source-file-descriptor "a" 1)
    (make-source-object (source-file-descriptor "a" 1) 0 1)
    (make-source-object (source-file-descriptor "a" 1) 0 1 1 1)))

;; Calls that the samples do not make.
(define examples
  '((unget-char (let ((port (open-input-string "a"))) (read-char port) port) #\a)
    (unread-char #\a) (unread-char #\a (let ((port (open-input-string "a"))) (read-char port) port))
    (make-date 0 0 0 0 1 1 2000) (make-date 0 0 0 0 1 1 2000 0) (foreign-sizeof 'int)
    (foreign-entry "(cs)s_errno") (compress-format 'gzip) (compress-level 'low)
    (library-exports '(rnrs)) (library-version '(rnrs)) (library-object-filename '(rnrs))
    (environment-mutable? (scheme-environment)) (getenv "PATH")
    (system "true") (process "true") (open-process-ports "true") (foreign-alloc 1)
    (foreign-free (foreign-alloc 1)) (char-name #\space)
    (open-fd-input-port (port-file-descriptor (open-file-input-port "b")))
    (bytevector-uncompress (bytevector-compress (bytevector 1)))))

(define makers (make-eq-hashtable))

(define (value-of sample)
  (unless (hashtable-contains? makers sample)
    (hashtable-set! makers sample (interpret `(lambda () ,sample))))
  ((hashtable-ref makers sample #f)))

;; The files "a" and "b" and the folder "d", and nothing else. Most calls leave them as they are.
(define lay-out-files
  (let ((laid-out #f))
    (define (state)
      (map (lambda (name) (list name (get-mode name) (time-nanosecond (file-change-time name))))
           (directory-list ".")))
    (lambda ()
      (assert (string=? (path-last (current-directory)) "files"))
      (unless (equal? (state) laid-out)
        (for-each (lambda (name) (chmod name #o700) (or (delete-file name) (delete-directory name)))
                  (directory-list "."))
        (for-each (lambda (name) (with-output-to-file name (lambda () (display "ab c"))))
                  '("a" "b"))
        (mkdir "d")
        (set! laid-out (state))))))

;; The list of its values, or #f if it raises.
(define (results thunk)
  (call/1cc
   (lambda (return)
     (with-exception-handler (lambda (condition) (return #f))
                             (lambda () (call-with-values thunk list))))))

(define-record-type call (fields samples operands results))

;; The calls that return, of these: `name` on the samples, and then a reading of it if it may be a
;; parameter. Such a one is set back.
(define (try name chosen)
  (let* ((f (top-level-value name))
         (operands (map value-of chosen))
         (old (and (= (procedure-arity-mask f) 3) (pair? chosen) (results f)))
         (found (results (lambda () (apply f operands))))
         (new (and old found (results f))))
    (when new (results (lambda () (apply f old))))
    (for-each (lambda (x) (when (port? x) (results (lambda () (close-port x))))) operands)
    (append (if found (list (make-call chosen operands found)) '())
            (if new (list (make-call '() '() new)) '()))))

;; The first samples from the pools, one for each operand, that `name` accepts.
(define (first-accepted name pools)
  (let next ((pools pools) (chosen '()))
    (if (null? pools)
        (and (pair? (try name (reverse chosen))) (reverse chosen))
        (exists (lambda (sample) (next (cdr pools) (cons sample chosen))) (car pools)))))

(define (common-samples count)
  (list-head samples (case count ((0 1 2) (length samples)) ((3) 14) ((4) 8) ((5) 5) (else 1))))

(define (replacing items index new)
  (append (list-head items index) (list new) (list-tail items (+ index 1))))

;; One accepted call, and all that differ from it in one operand.
(define (accepted-calls name pools)
  (define count (length pools))
  (define (is-example? call) (and (eq? (car call) name) (= (length (cdr call)) count)))
  (define (variants seed index)
    (append-map (lambda (sample) (try name (replacing seed index sample))) samples))
  (parameterize ((current-input-port (open-input-string "ab c"))
                 (current-output-port (open-output-string))
                 (current-error-port (open-output-string))
                 (console-output-port (open-output-string))
                 (console-error-port (open-output-string)))
    (read-char)
    (let ((seed (cond ((find is-example? examples) => cdr)
                      ((memq name unsampled) #f)
                      (else (lay-out-files) (first-accepted name pools)))))
      (if seed
          (let ((first (begin (lay-out-files) (try name seed))))
            (if (memq name unsampled)
                first
                (append first (append-map (lambda (index) (variants seed index)) (iota count)))))
          '()))))

(define (append-map f . lists)
  (apply append (apply map f lists)))
