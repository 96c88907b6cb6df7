using System.Text;

namespace NetResilience.Formats.Text;

/// <summary>
/// Compares text whose accents are stored in two ways: as one character, or as a letter and a mark, as macOS does.
/// The framework's normalization does nothing without a system's locale data, so Unicode's table is embedded.
/// </summary>
internal static class Accents
{
    private const int FirstSyllable = 0xAC00;
    private const int Syllables = 11_172;
    private const int Finals = 28;
    private const int Vowels = 21;

    private static readonly Lazy<Dictionary<char, string>> Decompositions = new(Load);

    public static IEqualityComparer<string> Comparer { get; } =
        EqualityComparer<string>.Create(
            (one, other) => Decomposed(one ?? "") == Decomposed(other ?? ""),
            text => Decomposed(text).GetHashCode(StringComparison.Ordinal)
        );

    /// <summary>The same for both ways of storing a text.</summary>
    public static string Decomposed(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(Decompose));

    private static string Decompose(char letter)
    {
        int syllable = letter - FirstSyllable;
        if (syllable is < 0 or >= Syllables)
            return Decompositions.Value.GetValueOrDefault(letter) ?? letter.ToString();

        // Hangul is composed by rule.
        char initial = (char)(0x1100 + syllable / (Vowels * Finals));
        char vowel = (char)(0x1161 + syllable / Finals % Vowels);
        char final = (char)(0x11A7 + syllable % Finals);
        return syllable % Finals == 0 ? $"{initial}{vowel}" : $"{initial}{vowel}{final}";
    }

    // Each word is a character and then its canonical decomposition.
    private static Dictionary<char, string> Load()
    {
        using var reader = new StreamReader(typeof(Accents).Assembly.GetManifestResourceStream("decompositions.txt")!);
        string[] words = reader.ReadToEnd().Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return words.ToDictionary(word => word[0], word => word[1..]);
    }
}
