# An id is a plugin's name, with an optional suffix after a slash. `to` lists the ids of filters and sinks.
sources:
  stdin:
    to: [console, batch]
  tcp:
    port: 5140
    to: [grep/errors, batch]

filters:
  grep/errors:
    text: ERROR
    to: [console, file/errors]
  batch:
    size: 100
    waitMs: 1000
    to: [file/all]

sinks:
  console:
    hide: [password]
  file/all:
    path: router.log
  file/errors:
    path: errors.log
