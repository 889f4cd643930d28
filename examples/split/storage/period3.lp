Minimize
 cost:
  + 3.41 buy12 - 3.41 sell12
  + 3.17 buy13 - 3.17 sell13
  + 3.52 buy14 - 3.52 sell14
  + 5.06 buy15 - 5.06 sell15
  + 5.63 buy16 - 5.63 sell16
  + 5.67 buy17 - 5.67 sell17
Subject To
 hour12: level13 - level12 - 0.9 buy12 + sell12 = 0
 hour13: level14 - level13 - 0.9 buy13 + sell13 = 0
 hour14: level15 - level14 - 0.9 buy14 + sell14 = 0
 hour15: level16 - level15 - 0.9 buy15 + sell15 = 0
 hour16: level17 - level16 - 0.9 buy16 + sell16 = 0
 hour17: level18 - level17 - 0.9 buy17 + sell17 = 0
Bounds
 buy12 <= 3
 sell12 <= 3
 buy13 <= 3
 sell13 <= 3
 buy14 <= 3
 sell14 <= 3
 buy15 <= 3
 sell15 <= 3
 buy16 <= 3
 sell16 <= 3
 buy17 <= 3
 sell17 <= 3
 level12 <= 10
 level13 <= 10
 level14 <= 10
 level15 <= 10
 level16 <= 10
 level17 <= 10
 level18 <= 10
End
