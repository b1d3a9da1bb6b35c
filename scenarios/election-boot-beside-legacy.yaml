name: A better router that boots beside a legacy DR needs the start-up delay
routers:
  A: {address: 192.0.2.1, priority: 30}
  L: {address: 192.0.2.9, priority: 20, legacy: true}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: L}
  - {at: 200s, expect: {forwarding: {L: 10}}}
  # L stops at A's first Hello, and A waits until it hears L: up to 5 s, and then a join.
  - {at: 201s, start: A}
  - {at: 215s, expect: {forwarding: {A: 10}, min-gap: 500ms, max-gap: 5.501s}}
  - {at: 216s, stop: A}
  - {at: 220s, expect: {forwarding: {L: 10}}}
  - {at: 221s, configure: {A: {startup-delay: 15s}}}
  - {at: 222s, start: A}
  - {at: 240s, expect: {forwarding: {A: 10}, max-gap: 0s}}
