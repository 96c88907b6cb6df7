using System.Security.Cryptography;
using System.Text;
using static System.Net.WebUtility;

namespace NetResilience.Reports.Page;

/// <summary>The parts that all pages share. Users' text enters a page only through them.</summary>
internal static class Html
{
    /// <summary>A page up to its body. Its policy lets it run <paramref name="script"/> alone and fetch nothing, whatever text it comes to hold.</summary>
    /// <param name="style">Rules beyond those of <c>report.css</c>.</param>
    public static StringBuilder Begin(string title, string? script, string style = "") =>
        new(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src '{(
                script is null
                    ? "none"
                    : $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}"
            )}'">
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

    public static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{HtmlEncode(text)}</{tag}>";
}
