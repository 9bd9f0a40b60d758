use unprune::io::{format_cost, parse_cost, parse_weight};

#[test]
fn decimals_are_exact_and_round_half_up_at_six_places() {
    for (text, millionths) in [
        ("0", 0),
        ("-0.0", 0),
        ("+7", 7_000_000),
        ("0.1", 100_000),
        (".5", 500_000),
        ("5.", 5_000_000),
        ("1.5E+3", 1_500_000_000),
        ("0.0000005", 1),
        ("0.00000049999999999999999999", 0),
        ("5e-7", 1),
        ("5e-8", 0),
        ("0.9999995", 1_000_000),
        ("1e-2000000000", 0),
        ("0e2000000000", 0),
        ("9007199254740993.000001", 9_007_199_254_740_993_000_001),
    ] {
        assert_eq!(parse_cost(text), Ok(millionths), "{text}");
    }
}

#[test]
fn what_is_no_cost_is_refused_with_the_reason() {
    for (texts, reason) in [
        (&["-1", "−2", "-1e-9"][..], "is negative"),
        (&["inf", "-Infinity"], "is infinite"),
        (&["", ".", "e5", "1e", "NaN", "1,5", "1 ", "0x10", "--1", "1.2.3"], "is not a number"),
        (&["1e33", "1e2000000000"], "is too large"),
    ] {
        for text in texts {
            assert_eq!(parse_cost(text).unwrap_err().to_string(), format!("{text:?} {reason}"));
        }
    }
}

#[test]
fn a_weight_ends_where_its_type_does() {
    assert_eq!(parse_weight("18446744073709.551615"), Ok(u64::MAX));
    assert!(parse_weight("18446744073709.551616").is_err());
}

#[test]
fn a_formatted_cost_is_short_and_parses_back() {
    let texts = [0, 1, 10_000_000, 1_230_000].map(format_cost);
    assert_eq!(texts, ["0", "0.000001", "10", "1.23"]);
    let mut random = fastrand::Rng::with_seed(1);
    for cost in (0..1000).map(|_| random.u128(..) >> random.u32(..128)).chain([u128::MAX]) {
        assert_eq!(parse_cost(&format_cost(cost)), Ok(cost));
    }
}
