using System.Globalization;
using NetResilience.Formats.Text;

namespace NetResilience.Formats.Tests;

public class PlainNumberTests
{
    [Fact]
    public void Every_text_reads_to_the_bit_as_the_framework_reads_it()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200_000; trial++)
        {
            string text = random.GetString(
                trial % 4 == 0 ? "0123456789. -+e\t" : "0123456789012345678901234567890.",
                random.Next(20)
            );
            double? expected =
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value)
                    ? value
                    : null;
            Assert.Equal((text, Bits(expected)), (text, Bits(PlainNumber.Parse(text))));
        }
    }

    private static long? Bits(double? value) => value is { } number ? BitConverter.DoubleToInt64Bits(number) : null;
}
