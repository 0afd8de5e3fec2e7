//! Tables as their authors print them. The expected tableaus are the methods' own.

use crate::{assert_same, built_in, dsplit, import, numbers, refusal};
use serde_json::{Value, json};

#[test]
fn one_tableau_in_many_layouts() {
    let rk4 = built_in("Rk4");
    for text in [
        "0,0,0,0,0\n1/2,1/2,0,0,0\n1/2,0,1/2,0,0\n1,0,0,1,0\n,1/6,1/3,1/3,1/6\n",
        "c,a1,a2,a3,a4\n0,,,,\n0.5,0.5,,,\n0.5,,0.5,,\n1,,,1,\nb,1/6,1/3,1/3,1/6\n,,,,\n",
        "sep=;\nDas klassische Verfahren;;;\n0;0;0;0\n0,5;0;0;0\n0;0,5;0;0\n0;0;1;0\n0,166666666666667;0,333333333333333;0,333333333333333;0,166666666666667",
        "\"0,5\"\n0,\"0,5\"\n0,0,1\n1/6,1/3,1/3,1/6",
        "0\t0\t0\t0\t0\n.5\t.5\t0\t0\t0\n.5\t0\t.5\t0\t0\n1\t0\t0\t1\t0\n0\t1/6\t1/3\t1/3\t1/6",
        "Table 1\n 0  |\n1/2 | 1/2\n1/2 | 0   1/2\n 1  | 0   0   1\n----+----------------\n    | 1/6 1/3 1/3 1/6\nThe classical method of 1901.",
        "0\n1 / 2 1 / 2\n1 / 2 0 1 / 2\n1 0 0 1\n1 / 6 2 / 6 2 / 6 1 / 6",
        "0,5\n0 0,5\n0 0 1\n1/6 1/3 1/3 1/6",
        "| c | | | | |\n|---|---|---|---|---|\n| 0 | | | | |\n| 1/2 | 1/2 | | | |\n| 1/2 | 0 | 1/2 | | |\n| 1 | 0 | 0 | 1 | |\n| | 1/6 | 1/3 | 1/3 | 1/6 |",
        "\\begin{array}{c|cccc}\n0 & & & & \\\\\n\\frac{1}{2} & \\frac{1}{2} \\\\ \\frac12 & 0 & \\frac12 \\\\\n1 & 0 & 0 & 1 \\\\\n\\hline & \\frac{1}{6} & \\frac{1}{3} & \\frac{1}{3} & \\frac{1}{6}\n\\end{array}",
        "A = [0 0 0 0; 1/2 0 0 0; 0 1/2 0 0; 0 0 1 0];\nb = [1/6 1/3 1/3 1/6]; % weights\n",
        "A = np.array([[0, 0, 0, 0], [0.5, 0, 0, 0],\n [0, 0.5, 0, 0], [0, 0, 1, 0]])\nb = np.array([1/6, 1/3, 1/3, 1/6])",
        "A =\n\n 0 0 0 0\n 0.5 0 0 0\n 0 0.5 0 0\n 0 0 1 0\n\nb =\n\n 1/6\n 1/3\n 1/3\n 1/6\n",
        "a(2,1) = 0.5d0 ! half\na(3,2) = 0.5d0\na(4,3) = 1.0d0\nb(1) = 1.d0/6; b(2) = 1.d0/3; b(3) = 1.d0/3; b(4) = 1.d0/6",
        "a[1][0] = 0.5;\na[2][1] = 0.5;\na[3][2] = 1;\nb[0] = b[3] = 1.0/6;\nb[1] = b[2] = 1.0/3; // both\n",
        "a21 = 1//2, a32 = 1//2, a43 = 1, b1 = 1//6, b2 = 1//3, b3 = 1//3, b4 = 1//6.",
        "a_{2,1} &= \\frac{1}{2}, & a_{3,2} &= \\frac{1}{2}, & a_{4,3} &= 1 \\\\\nb_1 &= 1/6, & b_2 &= 1/3, & b_3 &= 1/3, & b_4 &= 1/6",
    ] {
        assert_same(&import(text, &[]), &rk4, 1e-15, text);
    }
}

#[test]
fn pairs_keep_their_estimate() {
    let stages = "0\n1/2 1/2\n3/4 0 3/4\n1 2/9 1/3 4/9\n";
    for weights in [
        "2/9 1/3 4/9 0\n7/24 1/4 1/3 1/8",
        "b 2/9 1/3 4/9\nb* 7/24 1/4 1/3 1/8",
        "2/9 1/3 4/9 0\n−5/72 1/12 1/9 −1/8",
        "7/24 1/4 1/3 1/8",
    ] {
        let found = import(&format!("{stages}{weights}"), &[]);
        assert_eq!(
            json!([found["order"], found["order_embedded"], found["evaluations"]]),
            json!([3, 2, 3]),
            "{weights}"
        );
        assert_eq!(numbers(&found["butcher"]["b_hat"]), [7.0 / 24.0, 0.25, 1.0 / 3.0, 0.125]);
    }
    let lower_first = "0\n1 1\n1/2 1/4 1/4\n1/2 1/2 0\n1/6 1/6 2/3";
    assert!(dsplit(&["import", "mine.json"], lower_first).errors.contains("--swap"));
    assert_eq!(
        [&import(lower_first, &[])["order"], &import(lower_first, &["--swap"])["order"]],
        [2, 3]
    );
}

/// A built-in scheme's rows, weights, embedded weights and times.
fn lists(report: &Value) -> (Vec<Vec<f64>>, [Vec<f64>; 3]) {
    let rows = report["butcher"]["A"].as_array().unwrap().iter().map(numbers).collect();
    (rows, ["b", "b_hat", "c"].map(|key| numbers(&report["butcher"][key])))
}

#[test]
fn verners_lists_lose_their_interpolant() {
    let verner = built_in("Verner7");
    let (a, [b, bh, c]) = lists(&verner);
    let mut text =
        String::from("#  A pair, with c[14]=1 and T_82 ~ .00001675\n#  NODES\n#  -----\n");
    let mut list = |name: &str, values: &[f64]| {
        (1..).zip(values).for_each(|(i, x)| text += &format!("  {name}{i}] =  {x:e}\n"))
    };
    list("c[", &c);
    a.iter().enumerate().for_each(|(i, row)| list(&format!("a[{},", i + 1), &row[..i]));
    list("b[", &b);
    list("bh[", &bh);
    text += "# for the interpolant\n c[11] = 1\n a[11,1] = 1234/\n   5678\n bi6[1,1] = 1\n";
    assert_same(&import(&text, &[]), &verner, 0.0, &text);
}

#[test]
fn feagins_tables_count_from_zero_and_end_in_a_sentence() {
    let text = "   THE COEFFICIENTS OF RK3(1)  TO 20 DIGITS\n\n  k\t   a[k]\n\n  0   0.0\n  1   0.5\n  2   1.0\n\n  k\t   c[k]\n\n  0  0.16666666666666666667\n  1  0.66666666666666666667\n  2  0.16666666666666666667\n\n k  j\t  ß[k,j] \n\n 1  0   0.5\n 2  0  -1.0\n 2  1   2.0\n\n The estimate of the local truncation error is  (1/6)  h ( f(t0,x0)-f(t2,x2) )";
    let found = import(text, &[]);
    assert_eq!(
        json!([found["order"], found["order_embedded"], found["butcher"]["A"][2]]),
        json!([3, 1, [-1.0, 2.0, 0.0]])
    );
    assert!(
        numbers(&found["butcher"]["b_hat"])
            .iter()
            .zip([0.0, 2.0 / 3.0, 1.0 / 3.0])
            .all(|(x, y)| (x - y).abs() < 1e-15)
    );
}

#[test]
fn rk_opts_blocks_keep_their_low_storage_form() {
    let pair = built_in("RanochaDalcinParsaniKetcheson3");
    let (a, [b, bhat, c]) = lists(&pair);
    let row =
        |values: &[f64]| values.iter().map(|x| format!("{x:.16E}\t")).collect::<String>() + "\n";
    let column = |values: &[f64]| values.chunks(1).map(row).collect::<String>();
    let form = |name: &str, lead: &[f64]| {
        let entry = |i| pair["coefficients"].get(format!("{name}{i}"))?.as_str()?.parse().ok();
        row(&[lead, &(1..=5).filter_map(entry).collect::<Vec<f64>>()].concat())
    };
    let rows: String = a.iter().map(|values| row(values)).collect();
    let plain = format!(
        "#stage\t\t order\n5\t \t\t3\n\n\nA\n{rows}\nAhat\n{rows}\nb\n{}\nbhat\n{}\nc\n{}\nr\n0.12\n\n",
        column(&b),
        column(&bhat),
        column(&c)
    );
    let [g1, g2, g3] = ["gamma1_", "gamma2_", "gamma3_"].map(|name| form(name, &[0.0]));
    let whole = format!(
        "{plain}gamma1\n{g1}\ngamma2\n{g2}\ngamma3\n{g3}\ndelta\n{}\n=========\r\n",
        form("delta", &[])
    );
    for (text, kind) in [(&plain, "butcher"), (&whole, "3S*+")] {
        let found = import(text, &[]);
        assert_same(&found, &pair, 1e-14, text);
        assert_eq!(json!([found["kind"], found["registers"]]), json!([kind, pair["registers"]]));
    }
    assert!(
        refusal(&plain.replace("\t\t3", "\t\t4"), &[]).contains("has order 3, but claims order 4")
    );
}

/// Solution A of H. Yoshida (1990), Phys. Lett. A 150, 262-268, from the centre outwards.
const YOSHIDA: [&str; 3] = ["-1.17767998417887", "0.235573213359357", "0.784513610477560"];

#[test]
fn the_order_tells_which_half_of_a_composition_is_given() {
    let ([w1, w2, w3], w0, wanted) = (YOSHIDA, "1.31518632068391", built_in("Yoshida6"));
    for text in [
        [w1, w2, w3].join("\n"),
        [w3, w2, w1].join("\r\n").replace('.', ","),
        format!("weights\n{w3}\n{w2}\n{w1}\n{w0}"),
        format!("0 {w0}\n1 {w1}\n2 {w2}\n3 {w3}"),
        [w3, w2, w1, w0, w1, w2, w3].join(", "),
        format!("w0 = 1 - 2(w1 + w2 + w3)\nw1 = {w1}\nw2 = {w2}\nw3 = {w3}"),
        format!("γ1 = γ7 = {w3}\nγ2 = γ6 = {w2}\nγ3 = γ5 = {w1}\nγ4 = {w0}"),
        "−1.177 679 984 178 87\n0.235 573 213 359 357\n0.784 513 610 477 560".into(),
    ] {
        assert_same(&import(&text, &[]), &wanted, 1e-13, &text);
    }
}

#[test]
fn two_columns_are_told_apart_by_their_order() {
    for (text, kind, order) in [
        (
            "i  A_i  B_i  c_i\n1  0  1/3  0\n2  -5/9  15/16  1/3\n3  -153/128  8/15  3/4",
            "williamson",
            3,
        ),
        ("7/24,2/3\n3/4,-2/3\n-1/24,1", "splitting", 3),
    ] {
        let found = import(text, &[]);
        assert!(found["kind"] == kind && found["order"].as_u64() >= Some(order), "{text}");
    }
}

#[test]
fn the_tolerance_follows_the_digits() {
    let (a, [b, ..]) = lists(&built_in("Butcher6"));
    for (digits, loosest) in [(7, 1e-5), (10, 1e-8), (16, 1e-12)] {
        let line = |row: &Vec<f64>| {
            row.iter().map(|x| format!("{x:.digits$} ")).collect::<String>() + "\n"
        };
        let found = import(&a.iter().chain([&b]).map(line).collect::<String>(), &[]);
        assert!(found["order"] == 6 && found["tolerance"].as_f64().unwrap() <= loosest, "{found}");
    }
}

#[test]
fn what_is_ambiguous_names_its_flag() {
    // Order 4 needs only the sum of the cubes, in whatever order they stand.
    let half = "0.28\n0.62546642846767004501";
    assert!(refusal(half, &[]).contains("--weights outer-first or --weights centre-first"));
    assert_eq!(import(half, &["--weights", "outer-first"])["coefficients"]["w1"], "0.28");
    assert_eq!(import(half, &["--weights", "centre-first"])["coefficients"]["w2"], "0.28");
    let two = "a[2,1] = 1\nb[1] = 1/2\nb[2] = 1/2\na[2,1] = 1/2\nb[1] = 0\nb[2] = 1\n";
    assert!(refusal(two, &[]).contains("--lines"));
    assert_eq!(import(two, &["--lines", "4-6"])["butcher"]["b"], json!([0.0, 1.0]));
}

#[test]
fn a_flawed_table_is_refused_with_its_cause() {
    let [w1, w2, w3] = YOSHIDA;
    for (text, cause) in [
        ("0\n1/2 1/2\n1/2 0 1/3\n1 0 0 1\n1/6 1/3 1/3 1/6", "row 3"),
        ("1/2\n0 1/3\n0 0 1\n1/6 1/3 1/3 1/6", "--order"),
        ("0 |\n1/2 | 1/2\n1/2 |   1/2\n1 |   1\n | 1/6 1/3 1/3 1/6", "write 0 in each gap"),
        ("1/3,5/12,-1/12\n1,3/4,1/4\n,3/4,1/4", "implicit"),
        (
            "0\n0.5,0.5\n0.5,0,0.5O\n1,0,0,1\n,1/6,1/3,1/3,1/6",
            "mine.json:3:7: this is not a number",
        ),
        ("a[2,1] = 1/2\na[3,2] = 1/2\n", "no weights"),
        ("a[2,1] = 1/2\nb[1] = 0\nb[2] =", "no value"),
        ("a[99999999999999999999,1] = 1\nb[1] = 1", "limit of 256"),
        (&"0.001\n".repeat(1000), "limit of 256"),
        ("0.3\n0.9\n0.1", "--weights"),
        (&format!("{w1}\n{w2}\n{w3}").replace("0.78451361", "0.78451461"), "mistyped"),
        ("0.3\nNaN\n0.1", "mine.json:2:1: this is not a number"),
        ("0.3\n#DIV/0!\n0.1", "mine.json:2:1: this is not a number"),
        // Found by fuzzing: the places of these lay in the imported file.
        ("0 |\n1 | 1\n| 1/2 1/2\n| 0 0", "mine.json:4:"),
        ("0 |\n1 | 1\n| 1/2 1/2\n| 1 0\n| 0 1", "mine.json:5:"),
        ("no numbers here", "no table"),
        ("", "no table"),
    ] {
        let errors = refusal(text, &[]);
        assert!(errors.contains(cause), "{text}\n{errors}");
    }
}

#[test]
fn the_output_replaces_nothing_unasked_and_check_points_here() {
    let heun = "0,0,0\n1,1,0\n,0.5,0.5";
    let checked = dsplit(&["check", "mine.json"], heun);
    assert!(checked.status == 1 && checked.errors.contains("dsplit import mine.json"));
    let written =
        dsplit(&["import", "mine.json", "-o", "heun.json", "--source", "K. \"Heun\""], heun);
    let file = written.folder.path().join("heun.json");
    let (path, old) = (file.to_str().unwrap(), std::fs::read_to_string(&file).unwrap());
    assert!(dsplit(&["check", path], "").out.contains("K. \"Heun\""));
    assert!(dsplit(&["import", "mine.json", "-o", path], heun).errors.contains("--force"));
    assert_eq!(std::fs::read_to_string(&file).unwrap(), old);
    assert_eq!(dsplit(&["import", "mine.json", "-o", path, "--force"], heun).status, 0);
    assert_eq!(dsplit(&["import", "mine.json", "-o", "mine.json", "--force"], heun).status, 1);
}
