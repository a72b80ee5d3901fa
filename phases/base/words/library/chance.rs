//! The words for random numbers, and for waiting. A place is the seed, which the word moves on.

super::words! {
    Chance {
        Randomize = "system.randomize" [] -> A(Int),
        Random = "system.random" [Place] -> A(Real),
        RandomInt = "system.random.int" [Place, Of(Int)] -> A(Int),
        RandomRange = "math.randomrange" [Place, Of(Int), Of(Int)] -> A(Int),
        Delay = "crt.delay" [Of(Int)] -> Nothing,
        Sleep = "sysutils.sleep" [Of(Int)] -> Nothing,
    }
}
