name: A router that resumes comes back as the backup
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 100}}}
  - {at: 201s, drain: A}
  - {at: 202s, expect: {dr: B, bdr: none, drained: [A], max-gap: 0s, max-overlap: 5ms}}
  - {at: 210s, resume: A}
  - {at: 220s, expect: {dr: B, bdr: A, drained: [], forwarding: {B: 100}, max-gap: 0s, max-overlap: 0s}}
  - {at: 221s, drain: B}
  - {at: 222s, expect: {dr: A, drained: [B], forwarding: {A: 100}, max-gap: 0s, max-overlap: 5ms}}
