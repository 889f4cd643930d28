Minimize
 cost:
  + 7.0 buy18 - 7.0 sell18
  + 6.67 buy19 - 6.67 sell19
  + 6.1 buy20 - 6.1 sell20
  + 5.81 buy21 - 5.81 sell21
  + 4.08 buy22 - 4.08 sell22
  + 2.54 buy23 - 2.54 sell23
Subject To
 hour18: level19 - level18 - 0.9 buy18 + sell18 = 0
 hour19: level20 - level19 - 0.9 buy19 + sell19 = 0
 hour20: level21 - level20 - 0.9 buy20 + sell20 = 0
 hour21: level22 - level21 - 0.9 buy21 + sell21 = 0
 hour22: level23 - level22 - 0.9 buy22 + sell22 = 0
 hour23: level24 - level23 - 0.9 buy23 + sell23 = 0
Bounds
 buy18 <= 3
 sell18 <= 3
 buy19 <= 3
 sell19 <= 3
 buy20 <= 3
 sell20 <= 3
 buy21 <= 3
 sell21 <= 3
 buy22 <= 3
 sell22 <= 3
 buy23 <= 3
 sell23 <= 3
 level18 <= 10
 level19 <= 10
 level20 <= 10
 level21 <= 10
 level22 <= 10
 level23 <= 10
 level24 <= 10
End
