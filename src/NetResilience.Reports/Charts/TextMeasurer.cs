using OxyPlot;

namespace NetResilience.Reports.Charts;

/// <summary>Estimates the size of text in Arial, a little generously. OxyPlot's own estimate clips labels.</summary>
internal sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        double ems = (text ?? "").Sum(Width);
        double allowance = fontWeight > FontWeights.Normal ? 1.1 : 1.02;
        return new OxySize(fontSize * ems * allowance, fontSize * 1.1);
    }

    private static double Width(char letter) =>
        letter switch
        {
            ' ' or ',' or '.' or ':' or ';' or '/' or 'i' or 'j' or 'l' or 'f' or 't' or 'I' => 0.28,
            '(' or ')' or '-' or 'r' => 0.34,
            'm' or 'w' or 'M' or 'W' or '%' => 0.89,
            >= '\u2000' => 1,
            _ => char.IsUpper(letter) ? 0.72 : 0.56,
        };
}
