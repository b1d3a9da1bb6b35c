name: The DR restarts and crashes again, so that detection begins anew
defaults: {bfd: {mode: point-to-point, interval: 1s}, sticky: false, triggered-hello-delay: 100ms}
routers:
  A: {address: 192.0.2.2, priority: 30}
  B: {address: 192.0.2.1, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, restart: A}
  - {at: 202s, expect: {forwarding: {A: 10}}}
  # A plain router may not have sent its first Hello yet. B would then fail its old session.
  - {at: 202s, crash: A}
  - {at: 300s, expect: {forwarding: {B: 10}, min-gap: 1.5s, max-gap: 3.501s}}
