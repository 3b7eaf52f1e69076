//! Small tables in the layouts that people and data frames write.

use proptest::prelude::*;

use crate::measurements::tests::{is_sound, notes, refusal, series};

#[test]
fn one_table_is_found_in_many_spellings() {
    let spellings = [
        "n,t\n10,0.5\n20,2\n4000,8.25\n",
        "Timings, March\n\nn;t\n10;0,5\n20;2\n4.000;8,25\n",
        "Results,,\n,n,t\n0,10,0.5\n1,20,2\n2,\"4,000\",8.25\n",
        "| n | t |\n|--:|:--|\n| 10 | 0.5 |\n| 20 | **2** |\n| 4k | 8.25 |\n",
        "# n t\n10 0.5\n# warm\n20   2\n4e3 8.25\n",
        "t\tn\n0.5\t10\nt\tn\n2\t20\n8.25\t4_000\n",
        "n,t\n0,1\n10,0.5\n20,2\n4000,8.25\nTotal,11.75\nMeasured on a laptop\n",
        "n,t\n10,0.5\n20,2\n4000,8.25\n,10.75\n",
        "kind;n;t\na;10;0.5\na;20;2\na;4.000;8.25\nTotal;4.030;10.75\n",
    ];
    for text in spellings {
        for flags in ["", "size=n", "value=t", "size=n value=t"] {
            assert_eq!(series(flags, text), "t 10:0.5 20:2 4000:8.25", "{text}");
        }
    }
    assert_eq!(series("", "1 1\n2 4\n3 9\n"), "2 1:1 2:4 3:9");
    assert_eq!(
        series("size=2 value=1", "1,10\n2,40\n3,90\n"),
        "1 10:1 40:2 90:3"
    );
}

#[test]
fn unfinished_runs_have_many_marks() {
    let text = "n,t\n1,2\n2,NA\n2,NaN\n2,-1\n2,TLE\n2,OUT OF MEMORY\n2,\n2,>60\n2,-\n";
    assert_eq!(series("", text), "t 1:2 2:x,x,x,x,x,x,x,x");
    let text = "n,status,t\n1,true,2\n2,SAT,3\n2,TLE,60\n2,OUT OF MEMORY,9\n2,false,9\n2,odd,4\n";
    assert_eq!(series("", text), "t 1:2 2:3,4,x,x,x");
    assert!(notes("", text).contains("status \"odd\" count as finished"));
    // An answer is no status, and nor is a limit.
    assert_eq!(
        series("", "n,result,timeout,t\n1,false,1,2\n2,true,1,3\n"),
        "t 1:2 2:3"
    );
    assert_eq!(series("", "n,solved,t\n1,1,2\n2,0,3\n"), "t 1:2 2:x");
    assert_eq!(
        series("", "n,timed_out,t\n1,False,2\n2,True,3\n"),
        "t 1:2 2:x"
    );
}

#[test]
fn a_time_limit_written_as_the_time_is_noticed() {
    let text = "n,t\n1,0.5\n2,5.5\n3,60.01\n4,60.003\n";
    assert_eq!(series("", text), "t 1:0.5 2:5.5 3:x 4:x");
    assert!(notes("", text).contains("stops rising at 60"));
    assert_eq!(
        series("", "n,t\n1,2\n2,9\n3,60\n4,60\n"),
        "t 1:2 2:9 3:60 4:60"
    );
}

#[test]
fn zeros_take_the_sizes_below_the_clock_with_them() {
    let text = "n,t\n1,0\n1,<1\n2,0\n2,1\n4,2\n4,2\n8,9\n16,0\n16,33\n";
    assert_eq!(series("", text), "t 4:2,2 8:9 16:33");
    assert!(notes("", text).contains("Left out: 5 values of zero"));
}

#[test]
fn units_come_from_cells_headings_or_a_column() {
    let text = "Method,N,Mean,Error,Heap\nA,1,\"1,234.5 ns\",1 ns,1 KB\nA,2,3.2 ms,1 ns,2 KB\nA,3,\"1,500 ms\",NA,3 KB\n";
    assert_eq!(series("", text), "Mean [s] 1:0.0000012345 2:0.0032 3:1.5");
    assert_eq!(series("value=heap", text), "heap [KB] 1:1 2:2 3:3");
    assert_eq!(
        series("", "n,time_ms\n1,5\n2,2 s\n"),
        "time_ms [s] 1:0.005 2:2"
    );
    assert_eq!(series("", "n,t,unit\n1,5,us\n2,7,us\n"), "t [us] 1:5 2:7");
    assert_eq!(series("", "n,steps\n1,500\n2,1.5k\n"), "steps 1:500 2:1500");
}

#[test]
fn commands_lose_their_sizes() {
    let row = |(command, n): (&str, u32)| format!("./{command} -j 4 {n},{n}.5,0.1,{n}\n");
    let rows = [2, 4, 8]
        .into_iter()
        .flat_map(|n| [("a", n), ("b", n)])
        .map(row);
    let text = "command,mean,stddev,parameter_n\n".to_owned() + &rows.collect::<String>();
    let expected = "./a -j 4 {n} 2:2.5 4:4.5 8:8.5; ./b -j 4 {n} 2:2.5 4:4.5 8:8.5";
    for flags in [
        "",
        "size=command",
        "size=parameter_n value=mean",
        "size=parameter_n value=mean by=command",
    ] {
        assert_eq!(series(flags, &text), expected, "{flags}");
    }
}

#[test]
fn columns_may_be_methods_repeats_or_sizes() {
    assert_eq!(
        series("", "n,quick,slow\n1,1,2\n2,3,\n"),
        "quick 1:1 2:3; slow 1:2 2:x"
    );
    assert_eq!(
        series(
            "value=slow value=quick",
            "n,quick,slow,other\n1,1,2,3\n2,3,4,5\n"
        ),
        "slow 1:2 2:4; quick 1:1 2:3"
    );
    assert_eq!(
        series("", "n,Run 1,Run 2,Average\n1,1,3,2\n2,5,,5\n3,,,\n"),
        "Run 1:1,3 2:5 3:x,x"
    );
    assert_eq!(series("", "n,t,t\n1,1,2\n2,3,4\n"), "t 1:1,2 2:3,4");
    assert_eq!(series("", "n,t1,t2\n1,1,2\n2,3,4\n"), "t 1:1,2 2:3,4");
    assert_eq!(
        series("", "n,t1,t2\n1,1,2\n2,3,40\n"),
        "t1 1:1 2:3; t2 1:2 2:40"
    );
    assert_eq!(
        series("", "n,std_sort_ms,std_sort_std\n1,1,9\n2,3,9\n"),
        "std_sort_ms [ms] 1:1 2:3"
    );
    let across = "method,10,100,1k\nquick,1,2,3\nslow,4,5,TLE\n";
    assert_eq!(
        series("", across),
        "quick 10:1 100:2 1000:3; slow 10:4 100:5 1000:x"
    );
}

#[test]
fn named_columns_split_only_by_method() {
    let rows = "a,1,1\na,2,2\na,3,3\nb,1,4\nb,2,5\nb,3,6\n";
    let [apart, together] = ["a 1:1 2:2 3:3; b 1:4 2:5 3:6", "t 1:1,4 2:2,5 3:3,6"];
    let text = format!("kind,n,t\n{rows}");
    assert_eq!(series("", &text), apart);
    assert_eq!(series("size=n value=t", &text), together);
    assert!(notes("size=n value=t", &text).contains("differ in \"kind\" are judged together"));
    assert_eq!(
        series("size=n value=t", &format!("algorithm,n,t\n{rows}")),
        apart
    );
    assert_eq!(series("", &format!("instance,n,t\n{rows}")), together);
}

#[test]
fn what_is_ambiguous_is_refused_with_its_place() {
    let cases = [
        (
            "n,m,t\n1,2,0.5\n2,3,0.7\n",
            "row 1: several columns could be the size; choose with --size n or --size m",
        ),
        (
            "n;t\n1;1,500\n2;700\n",
            "row 2, column \"t\": \"1,500\" is ambiguous",
        ),
        (
            "n,t\n1,5 ms\n2,7\n",
            "row 3, column \"t\": \"7\" has no unit",
        ),
        (
            "n,t\n1,5 ms\n2,7 KB\n",
            "row 3, column \"t\": \"7 KB\" is in a unit of another kind",
        ),
        (
            "n,t\n1,5\n2,6\n3,fast\n",
            "row 4, column \"t\": \"fast\" is neither a value",
        ),
        (
            "n,t\n1,5\n2,-6\n",
            "row 3, column \"t\": -6 is not positive",
        ),
        (
            "n,t\n1,5\nten,6\n3,7\n",
            "row 3, column \"n\": \"ten\" is not a size",
        ),
        (
            "n,t\n1,5\n,6\n3,7\n",
            "row 3, column \"n\": the cell is empty",
        ),
        (
            "n,t\n1,5\n2,6\n3,1,500\n",
            "row 4: there are more cells than headings",
        ),
        (
            "name,t\nf/1/1,1\nf/1/2,2\nf/2/1,3\nf/2/2,4\n",
            "row 2, column \"name\": \"f/1/1\" has two numbers",
        ),
        (
            "Test,Time\n1,0.5\n2,2\n3,8\n",
            "row 1: column \"Test\" may only count the rows; if it is the size, give --size Test",
        ),
        (
            "N,Elements,t\n1,10,0.5\n2,20,2\n3,40,8\n",
            "row 1: several columns could be the size; choose with --size N or --size Elements",
        ),
        (
            "1 10 0.5\n2 20 2\n3 40 8\n",
            "row 1: several columns could be the size; choose with --size 1 or --size 2",
        ),
        (
            "kind,n,t\na,1,1\na,2,2\na,3,3\nb,4,4\nb,5,5\nb,6,6\n",
            "row 1: the labels in column \"kind\" share no size; give --by kind if they are series, or --size n --value t",
        ),
    ];
    for (text, expected) in cases {
        let cause = refusal("", text);
        assert!(cause.starts_with(expected), "{cause}");
    }
    let cause = refusal("size=size", "n,t\n1,5\n2,6\n");
    assert_eq!(
        cause,
        "row 1: the header has no column \"size\"; it has \"n\", \"t\""
    );
}

#[test]
fn the_row_labels_of_pandas_and_r_are_no_sizes() {
    let spellings = [
        "    n  t\n0  10  1\n1  20  4\n2  40  9\n",
        "     n  t\n3   10  1\n7   20  4\n11  40  9\n\n[3 rows x 2 columns]\n",
        "\"n\" \"t\"\n\"1\" 10 1\n\"2\" 20 4\n\"3\" 40 9\n",
        "\"n\"\t\"t\"\n\"1\"\t10\t1\n\"2\"\t20\t4\n\"3\"\t40\t9\n",
        "\"\",\"n\",\"t\"\n\"1\",10,1\n\"2\",20,4\n\"3\",40,9\n",
        "# A tibble: 3 × 2\n      n     t\n  <dbl> <dbl>\n1    10     1\n2    20     4\n3    40     9\n",
        "       n     t\n   <num> <num>\n1:    10     1\n2:    20     4\n3:    40     9\n",
        "|    |   n |   t |\n|---:|----:|----:|\n|  0 |  10 |   1 |\n|  1 |  20 |   4 |\n|  2 |  40 |   9 |\n",
        "    t  std\nn\n10  1  0.1\n20  4  0.1\n40  9  0.1\n",
        "   input size  t\n0          10  1\n1          20  4\n2          40  9\n",
        "input size  t\n10  1\n20  4\n40  9\n",
        "Test,Input,t\n1,10,1\n2,20,4\n3,40,9\n",
    ];
    for text in spellings {
        assert_eq!(series("", text), "t 10:1 20:4 40:9", "{text}");
    }
    assert_eq!(
        series("", ",10,20,40\nquick,1,2,3\nslow,4,5,6\n"),
        "quick 10:1 20:2 40:3; slow 10:4 20:5 40:6"
    );
}

#[test]
fn a_header_that_is_one_short_over_a_counting_column_needs_the_users_word() {
    for delimiter in [" ", "\t", ";"] {
        let whole = "n t\n1 10 1\n2 20 4\n3 40 9\n".replace(' ', delimiter);
        assert!(refusal("", &whole).contains("choose with --size 1 or --size 2"));
        assert_eq!(series("size=2 value=3", &whole), "3 10:1 20:4 40:9");
        let decimal = "n t\n1 0.2 0.01\n2 0.4 0.02\n3 0.8 0.04\n".replace(' ', delimiter);
        assert!(refusal("", &decimal).contains("if it is the size, give --size 1"));
        assert_eq!(series("size=1 value=2", &decimal), "2 1:0.2 2:0.4 3:0.8");
    }
}

#[test]
fn a_data_frame_on_its_side_is_refused() {
    let text = "    0   1   2\nn  10  20  40\nt   1   4   9\n";
    assert!(refusal("", text).contains("the headings may only count the columns"));
}

#[test]
fn methods_that_share_no_size_stay_apart() {
    let text = "method,n,t\na,1,1\na,2,2\nb,10,4\nb,20,5\n";
    for flags in ["", "size=n value=t"] {
        assert_eq!(series(flags, text), "a 1:1 2:2; b 10:4 20:5");
    }
}

#[test]
fn a_second_table_needs_the_users_word() {
    let [first, second] = ["10,1\n20,2\n40,3\n", "10,4\n20,5\n40,6\n"];
    let titled = format!("quick\nn,t\n{first}\nslow\nn,t\n{second}");
    let commented = format!("# quick\n{first}# slow\n{second}").replace(',', " ");
    for (text, measure) in [(&titled, "t"), (&commented, "2")] {
        assert!(refusal("", text).contains("a second table begins; give --tables apart"));
        assert_eq!(
            series("tables=apart", text),
            "quick 10:1 20:2 40:3; slow 10:4 20:5 40:6"
        );
        assert_eq!(
            series("tables=together", text),
            format!("{measure} 10:1,4 20:2,5 40:3,6")
        );
    }
    assert!(
        series("tables=apart", &format!("{first}\n\n{second}"))
            .starts_with("table 1 10:1 20:2 40:3; table 2")
    );
    assert_eq!(
        series("", &format!("n,t\n{first}\nn,t\n{second}")),
        "t 10:1,4 20:2,5 40:3,6"
    );

    let different = format!("n,t\n{first}\nsize,heap\n{second}");
    assert!(refusal("", &different).ends_with("as in --size size --value heap"));
    assert_eq!(series("value=heap", &different), "heap 10:4 20:5 40:6");
    assert_eq!(series("value=t", &different), "t 10:1 20:2 40:3");
}

#[test]
fn counts_too_long_for_a_float_are_read_as_logarithms() {
    let text = format!("n,count\n1,1\n2,1{}\n3,10^900\n4,1e1600\n", "0".repeat(400));
    assert_eq!(series("", &text), "count 1:0 2:400 3:900 4:1600");
    assert_eq!(
        series("", &text.replace("count", "t")),
        "t 1:0 2:400 3:900 4:1600"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_read_or_refused(
        header in prop::sample::select(&["", "n,t\n", "name,t,status\n", "method,1,2,3\n", "n t1 t2\n"][..]),
        body in r#"((1|2|30|0|-1|1e308|2\^9|0\.5|1,500|µs|é|k|NA|a/4|b/8_mean|±|"|\||#){1,2}[,,,; \n\n]){0,30}"#,
        flags in prop::sample::select(&["", "size=n", "size=name value=t", "by=1"][..]),
    ) {
        prop_assert!(is_sound(flags, &[header, &body].concat()));
    }
}
