;;; The native part of (chibi stty).

(define-library (chibi stty shared)
  (export-all)
  (export %attributes %window)
  (import (sscfa signatures) (only (chibi private core-system) %fileno))
  (begin
    (declare-type %attributes term-attrs?)
    (declare-type %window winsize?)
    (declare-alike (termios winsize) any)

    (declare-alike (TIOCGWINSZ TCSANOW TCSADRAIN TCSAFLUSH IGNBRK BRKINT IGNPAR PARMRK INPCK ISTRIP
                    INLCR IGNCR ICRNL IXON IXOFF IXANY IMAXBEL OPOST ONLCR OCRNL ONOCR ONLRET
                    CSIZE CS5 CS6 CS7 CS8 CSTOPB CREAD PARENB PARODD HUPCL CLOCAL CRTSCTS
                    ECHOKE ECHOE ECHO ECHONL ECHOCTL ISIG ICANON IEXTEN TOSTOP FLUSHO NOFLSH VEOF
                    VEOL VEOL2 VERASE VWERASE VINTR VKILL VQUIT VSUSP VSTART VSTOP VLNEXT VREPRINT)
      number)

    (declare (make-term-attrs) %attributes)
    (declare-alike (term-attrs-iflag term-attrs-oflag term-attrs-cflag term-attrs-lflag
                    term-attrs-ispeed term-attrs-ospeed)
      (%attributes) number)
    (declare-alike (term-attrs-iflag-set! term-attrs-oflag-set! term-attrs-cflag-set!
                    term-attrs-lflag-set!)
      (%attributes number) unspecified)
    (declare-alike (term-attrs-ispeed-set! term-attrs-ospeed-set!) (%attributes number) boolean)
    (declare (get-terminal-attributes (or port %fileno number)) (or %attributes #f))
    (declare (set-terminal-attributes! (or port %fileno number) number %attributes) boolean)

    (declare (make-winsize datum datum) %window)
    (declare-alike (winsize-row winsize-col) (%window) number)
    (declare (ioctl (or port %fileno number) number) (or %window #f))))
