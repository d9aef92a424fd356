<?xml version="1.0" encoding="UTF-8"?>
<?xml-stylesheet type="text/css" href="feed.css"?>
<rss version="2.0">
	<channel>
		<title>Millbrook Notices</title>
		<link>https://news.example.org/</link>
		<description>What is happening in and around the town</description>
		<language>en</language>
		<ttl>60</ttl>
		<item>
			<title>The footbridge reopens on Friday</title>
			<link>https://news.example.org/story?id=3106&amp;from=feed</link>
			<guid isPermaLink="false">notice-3106</guid>
			<pubDate>Sat, 25 May 2024 08:30:00 GMT</pubDate>
			<category>transport</category>
			<description>The footbridge over the mill stream reopens on Friday, after nine weeks of work on its deck and railings. Cyclists are asked to walk until the new surface has hardened, and the path along the east bank stays closed until the end of the month.</description>
			<enclosure url="https://news.example.org/photos/3106.jpg" length="95080" type="image/jpeg"/>
		</item>
		<item>
			<title>Longer hours at the library</title>
			<link>https://news.example.org/story?id=3105&amp;from=feed</link>
			<guid isPermaLink="false">notice-3105</guid>
			<pubDate>Fri, 24 May 2024 08:30:00 GMT</pubDate>
			<category>culture</category>
			<description><![CDATA[<p>From June the reading room stays open until nine on Tuesdays and Thursdays. The trial runs for six months, and the council will count visitors before it decides whether to keep the hours through the winter.</p>]]></description>
			<enclosure url="https://news.example.org/photos/3105.jpg" length="59676" type="image/jpeg"/>
		</item>
		<item>
			<title>Crème brûlée wins the bake-off</title>
			<link>https://news.example.org/story?id=3104&amp;from=feed</link>
			<guid isPermaLink="false">notice-3104</guid>
			<pubDate>Thu, 23 May 2024 08:30:00 GMT</pubDate>
			<category>food</category>
			<description>Thirty-one bakers took part this year. The judges called the winning dish “plain, patient and exactly right”, and gave second place to a rye loaf with caraway. The stall raised €840 for the school’s garden.</description>
			<enclosure url="https://news.example.org/photos/3104.jpg" length="40472" type="image/jpeg"/>
		</item>
		<item>
			<title>Q&amp;A: the new bin collections</title>
			<link>https://news.example.org/story?id=3103&amp;from=feed</link>
			<guid isPermaLink="false">notice-3103</guid>
			<pubDate>Wed, 22 May 2024 08:30:00 GMT</pubDate>
			<category>services</category>
			<description>Glass and paper will be collected in alternate weeks, and food waste every week. Households with &lt; 3 people may ask for a smaller bin. Calendars go out by post, and spare ones are at the town hall.</description>
			<enclosure url="https://news.example.org/photos/3103.jpg" length="59132" type="image/jpeg"/>
		</item>
		<item>
			<title>Volunteers count a record 212 swifts</title>
			<link>https://news.example.org/story?id=3102&amp;from=feed</link>
			<guid isPermaLink="false">notice-3102</guid>
			<pubDate>Tue, 21 May 2024 08:30:00 GMT</pubDate>
			<category>nature</category>
			<description>The yearly count found more swifts than at any time since it began. Most nest under the eaves of the old maltings, where forty boxes were put up three summers ago. The next count is on the first dry evening in July.</description>
			<enclosure url="https://news.example.org/photos/3102.jpg" length="77510" type="image/jpeg"/>
		</item>
		<item>
			<title>Rowing club looks for a treasurer</title>
			<link>https://news.example.org/story?id=3101&amp;from=feed</link>
			<guid isPermaLink="false">notice-3101</guid>
			<pubDate>Mon, 20 May 2024 08:30:00 GMT</pubDate>
			<category>sport</category>
			<description>After twelve years the club’s treasurer is standing down. The work takes about two hours a week, and nobody has to get into a boat. Anyone who is curious is welcome at the boathouse on Saturday morning.</description>
			<enclosure url="https://news.example.org/photos/3101.jpg" length="86196" type="image/jpeg"/>
		</item>
	</channel>
</rss>
