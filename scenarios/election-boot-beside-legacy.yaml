name: A better router boots beside a legacy DR, with and without a start-up delay
routers:
  A: {address: 192.0.2.1, priority: 30}
  L: {address: 192.0.2.9, priority: 20, legacy: true}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: L}
  - {at: 200s, expect: {forwarding: {L: 10}}}
  # L stops at A's first Hello, and may not answer for 5 s. A does not wait for that.
  - {at: 201s, start: A}
  - {at: 215s, expect: {forwarding: {A: 10}, max-gap: 500ms}}
  - {at: 216s, stop: A}
  - {at: 220s, expect: {forwarding: {L: 10}}}
  - {at: 221s, configure: {A: {startup-delay: 15s}}}
  - {at: 222s, start: A}
  - {at: 240s, expect: {forwarding: {A: 10}, max-gap: 0s}}
