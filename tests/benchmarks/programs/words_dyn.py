# Makes, cuts, compares and joins many short strings.
def churn(rounds):
    total = 0
    for i in range(rounds):
        word = "item" + str(i % 1000) + "-" + str(i % 7)
        if word[4:6] == "12":
            total += 1
        line = ""
        line += word
        line += ";"
        for letter in word:
            if letter == "1":
                total += 1
        label = f"{word}={i}"
        total += len(line) + len(label)
    return total


print(churn(400000))
