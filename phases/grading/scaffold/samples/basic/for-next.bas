for i = 1 to 3
  print i; " ";
next i
print "then "; i
FOR I = 10 TO 1 STEP -3
  PRINT i; " ";
NEXT
print
for x = 0 to 1 step .25
  print x; " ";
next x
print
for i = 2 to 1
  print "not reached"
next
rem The limit is computed once.
n = 3
for i = 1 to n
  n = 100
  print i; " ";
next
print
for row = 1 to 3
  for column = 1 to row - 1
    print row * column,
  next column
  print row * row
next row
