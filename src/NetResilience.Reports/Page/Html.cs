using System.Security.Cryptography;
using System.Text;
using static System.Net.WebUtility;

namespace NetResilience.Reports.Page;

/// <summary>The parts that all pages share. Users' text enters a page only through them.</summary>
internal static class Html
{
    /// <summary>A page up to its body. It may run no script but <paramref name="script"/>, and fetch nothing.</summary>
    /// <param name="style">Rules beyond those of <c>report.css</c>.</param>
    public static StringBuilder Begin(string title, string? script, string style = "") =>
        new(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{SecurityPolicy(script)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{HtmlEncode(title)}</title>
            <style>{Resource("report.css")}{style}</style>
            </head>
            <body>

            """
        );

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static string Element(string tag, string text, string? style = null)
    {
        string attribute = style is null ? "" : $" class=\"{style}\"";
        return $"<{tag}{attribute}>{HtmlEncode(text)}</{tag}>";
    }

    private static string SecurityPolicy(string? script)
    {
        string allowedScript = script is null ? "none" : $"sha256-{Hash(script)}";
        return $"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src '{allowedScript}'";
    }

    private static string Hash(string text) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
