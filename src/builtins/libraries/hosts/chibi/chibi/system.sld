;;; Users, groups and sessions.

(define-library (chibi system)
  (export get-host-name user-information user? user-name user-password user-id user-group-id
          user-gecos user-home user-shell group-information group? group-name group-password
          group-id current-user-id current-group-id current-effective-user-id
          current-effective-group-id set-current-user-id! set-current-group-id!
          set-current-effective-user-id! set-current-effective-group-id!
          current-session-id create-session set-root-directory!)
  (import (sscfa signatures) (chibi system shared))
  (begin
    (declare (user-information (or string number)) (or %user #f))
    (declare (group-information (or string number)) (or %group #f))))
