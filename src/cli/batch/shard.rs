//! `--shard K/N`.

/// Every Nth program in the order of their names, starting from the Kth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    k: usize,
    n: usize,
}

impl Shard {
    pub fn takes(self, index: usize) -> bool {
        index % self.n == self.k - 1
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(k, n): (&str, &str)| Some(Self { k: k.parse().ok()?, n: n.parse().ok()? });
        (text.split_once('/').and_then(parse))
            .filter(|shard| (1..=shard.n).contains(&shard.k))
            .ok_or("expected K/N with K from 1 to N, such as 2/8")
    }
}
